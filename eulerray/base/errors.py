"""What can go wrong. The command line exits with 2 on an `InputError` and with 1 on a `RunError`."""


class InputError(ValueError):
    """The caller's input or options cannot be used."""


class OptionError(InputError):
    """An argument is out of range, or at odds with another."""


class FormatError(InputError):
    """A file or table cannot be read as what it should be."""


class NoTourError(InputError):
    """The graph has no Eulerian tour, or no trail of the kind asked for."""


class TooLargeError(InputError):
    """The request exceeds a stated limit, or the machine's memory."""


class CorpusError(InputError):
    """A location does not hold the corpus that it should, or cannot take one."""


class RunError(RuntimeError):
    """A sound request failed while it ran."""
