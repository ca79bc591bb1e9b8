"""The output folder, and every answer to "is this result current?".

`files` replaces our own files, `current` says which stored results count, and `unchanged` which need no new run.
"""
