"""Statics, and the analyses of small motions about a state of equilibrium."""

__all__: list[str] = []
