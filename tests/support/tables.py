def everything(clinic):
    """Every row of every table, as text."""
    db = clinic.database.connection()
    return {table: sorted(map(repr, db.all(f"SELECT * FROM {table}"))) for table in db.table_names()}
