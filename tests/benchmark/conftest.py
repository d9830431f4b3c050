from generic.conftest import simulated, simulated_rows  # noqa: F401
