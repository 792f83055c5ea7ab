"""The put-away study: a standing rule for where arriving loads go."""
