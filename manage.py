#!/usr/bin/env python
from inventory.operations.cli import run

if __name__ == "__main__":
    run()
