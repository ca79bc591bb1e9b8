"""The output folder, and every answer to "is this result current?".

`files` replaces our own files, which `manifest` records. `current` says which stored results count, using the notes of
`attempts`, and `unchanged` says which need no new run.
"""
