"""One picture a file. Each describes a Scene, and knows no renderer."""
