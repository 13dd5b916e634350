"""Systems in the forms that users have them: lists, typed text, files and peers' objects."""
