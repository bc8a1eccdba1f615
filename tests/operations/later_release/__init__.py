"""An app with one of every kind of field and two migrations, standing in for a later release."""
