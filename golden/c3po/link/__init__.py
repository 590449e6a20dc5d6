"""The link simulator: error rates against transmit power."""
