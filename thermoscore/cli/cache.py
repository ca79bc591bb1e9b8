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
    say(f"{cache.cache_folder()}{'' if contents else ' is empty.'}", wrap=False)
    if contents:
        show_table(
            ["Part", "Files", "Size"],
            [[name, f"{n:,}", size_text(size)] for name, (n, size) in contents.items()],
            numbers=(1, 2),
        )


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
    say(
        f"Removed {sum(contents[part][0] for part in chosen):,} files, "
        f"{size_text(sum(contents[part][1] for part in chosen))}."
    )
