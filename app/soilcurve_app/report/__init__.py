"""The two PDF documents, the engineering report and the test certificate. `layout` sets out both."""
