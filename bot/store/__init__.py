"""All the SQL. One set of queries runs on SQLite and on PostgreSQL; instants are UTC seconds since 1970."""
