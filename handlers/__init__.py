"""Every way in. Thin: decode, call the bot, encode."""
