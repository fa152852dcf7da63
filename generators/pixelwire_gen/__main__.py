from pixelwire_gen.cli import main

main()
