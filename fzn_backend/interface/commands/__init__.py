"""The two commands: `fzn-sber` is the backend, and `sber` the manager."""
