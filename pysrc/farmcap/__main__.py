from farmcap.cli import main

main(prog_name="farmcap")
