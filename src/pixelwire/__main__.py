from pixelwire.cli.main import main

main()
