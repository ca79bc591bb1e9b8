"""The command `thermoscore cache`."""

import click


@click.group("cache", invoke_without_command=True)
@click.pass_context
def command(context: click.Context) -> None:
    """Show or clear the cache of downloads and computed arrays.

    \b
    Examples:
      thermoscore cache
      thermoscore cache clear vires
    """
    if not context.invoked_subcommand:
        context.invoke(show)


@command.command("show")
def show() -> None:
    """Show where the cache is and what it holds."""
    from thermoscore.archive import cache
    from thermoscore.cli.terminal import say, show_table
    from thermoscore.core.files.unpacking import size_text

    contents = cache.contents()
    if not contents:
        say(f"{cache.cache_folder()} is empty.", wrap=False)
        return
    say(cache.cache_folder(), wrap=False)
    rows = [[name, f"{files:,}", size_text(size)] for name, (files, size) in contents.items()]
    show_table(["Part", "Files", "Size"], rows, numbers=(1, 2))


@command.command("clear")
@click.argument("parts", nargs=-1, metavar="[PART]...")
def clear(parts: tuple[str, ...]) -> None:
    """Remove the named parts, or everything."""
    from thermoscore.archive import cache
    from thermoscore.cli.terminal import say
    from thermoscore.core.errors import InputError, suggestion
    from thermoscore.core.files.unpacking import size_text

    contents = cache.contents()
    for part in parts:
        if part not in contents:
            raise InputError(f"the cache holds no part called '{part}'.{suggestion(part, contents)}")
    chosen = list(dict.fromkeys(parts or contents))
    cache.clear(chosen)
    removed = [contents[part] for part in chosen]
    say(f"Removed {sum(files for files, _ in removed):,} files, {size_text(sum(size for _, size in removed))}.")
