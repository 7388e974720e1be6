"""Systems in other tools' formats. Whatever an importer cannot represent goes into the system's notes."""
