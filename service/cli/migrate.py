"""`flanklab migrate`."""


def migrate() -> None:
    """Create the database's tables, or upgrade them to this version."""
    from service.settings import load_settings
    from service.store.database import open_database
    from service.store.schema import upgrade_schema

    with open_database(load_settings().database) as database:
        changed = upgrade_schema(database)
    print(f"{'Migrated' if changed else 'Already up to date'}: {database.name}")
