"""Documents to take away: single HTML files that need no server."""
