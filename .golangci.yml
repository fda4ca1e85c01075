version: "2"

run:
  tests: true

linters:
  # misspell stays off: the project spells in British English.
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - wastedassign
  exclusions:
    presets:
      - std-error-handling

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
