"""The one exception that the runtime raises on purpose."""


class Failure(Exception):
    """Ends an FMI call with fmi2Error. Each argument is one message for the importer's log."""
