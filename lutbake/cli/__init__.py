"""The command line. It handles arguments and messages, and holds no colour maths."""
