"""Many runs that answer one question. Each study returns plain JSON data with `rows`."""
