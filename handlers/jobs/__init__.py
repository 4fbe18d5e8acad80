"""What a server does unasked. Each module has a `start(server)`."""
