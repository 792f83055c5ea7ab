"""Sites on the server: their database, and every operation that changes one."""
