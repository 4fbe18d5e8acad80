from handlers.cli import FolderGroup

command = FolderGroup(__name__, name="analyse", help="Analyse files, with no database.")
