"""Seeded training of the shipped networks and verdicts. Never imported while serving."""

MODELS = ("pitch", "yolo", "notes", "verdicts", "crnn", "denoiser", "attention")
