"""Mail on its way in: the mailbox, what a mail holds, who sent it, and which words are the sender's."""
