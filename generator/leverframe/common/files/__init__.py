"""Users' files as people really save them: text, YAML, sheets and XML. Nothing here knows a railway."""
