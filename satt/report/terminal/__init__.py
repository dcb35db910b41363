"""What satt prints. Everything is built as `Text`, so that users' words are never read as markup."""
