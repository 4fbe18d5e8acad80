from handlers.cli import main

main(prog_name="telecare")
