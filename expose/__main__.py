from expose.cli.app import main

main()
