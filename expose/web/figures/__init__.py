"""Where the boxes, arrows and lines of the site's SVG figures go."""
