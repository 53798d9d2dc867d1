"""Removes speckle from a colour picture: python colour_image.py SPOILT.png CLEAN.png"""
import sys

import numpy as np
from PIL import Image

import qpcp

picture = np.asarray(Image.open(sys.argv[1]).convert("RGB"))
low_rank = qpcp.pcp(picture, k="auto", colour="stacked").low_rank
Image.fromarray(low_rank.round().clip(0, 255).astype(np.uint8)).save(sys.argv[2])
