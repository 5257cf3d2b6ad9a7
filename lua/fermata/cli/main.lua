#!/usr/bin/env lua5.4
os.exit(require("fermata.cli").run(arg), true)
