"""The Celery workers, and the sweeper that makes up for what they lose."""
