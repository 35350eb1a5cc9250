"""The GitHub App: `web` takes events in, the queue keeps them, and `work` acts on them."""
