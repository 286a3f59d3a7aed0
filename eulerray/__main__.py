from eulerray.cli import main

main()
