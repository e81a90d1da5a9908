"""`python -m ftconv`."""

from ftconv._cli import main

if __name__ == "__main__":
    main()
