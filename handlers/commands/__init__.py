"""One module a command. Each offers `command`; the file name is the command's name."""
