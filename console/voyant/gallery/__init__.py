"""The figures of the articles: what each is, the model that shows it, and its description."""
