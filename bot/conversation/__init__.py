"""What a message means, given who sent it and what is open. It is the same on every channel."""
