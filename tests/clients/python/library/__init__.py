"""A Django application for test_django.py. Its models are those that its migrations build."""
