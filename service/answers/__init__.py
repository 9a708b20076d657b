"""The shapes of the API's answers, for OpenAPI. Tests hold every real answer to them."""
