"""ensign's benchmarks. `./x bench` runs them; docs/performance.md has their methods."""
