"""The care: people, plans, conversation, rules, alerts and the outbox."""
