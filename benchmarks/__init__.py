"""Speed, each figure beside its baseline. docs/performance.md has the results."""
