"""Groups: dense blocks that chance does not explain. docs/rings.md describes the method."""
