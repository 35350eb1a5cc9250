"""The HTTP side: webhooks, probes and pages."""
