"""The tests on data, a module a design: each reads, analyses and wraps the outcome."""
