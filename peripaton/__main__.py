from peripaton.cli.main import main

main()
