"""The calculator pages."""

from fastapi import APIRouter

router = APIRouter()
