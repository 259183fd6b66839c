"""Where else pages put a value of schema.org. A fallback makes no claim."""

# For a thing that lacks the property, these paths from the same thing are tried in turn.
# A "+" adds durations.
FALLBACKS = {
    "name": "headline isVariantOf.name",
    "headline": "name",
    "author": "creator",
    "datePublished": "dateCreated uploadDate datePosted",
    "image": "thumbnailUrl hasVariant.image isVariantOf.image",
    "description": "isVariantOf.description",
    "brand": "isVariantOf.brand hasVariant.brand",
    "aggregateRating": "isVariantOf.aggregateRating",
    "sku": "offers.sku productGroupID productID hasVariant.sku",
    "gtin": "offers.gtin",
    "offers": "hasVariant.offers model.offers isVariantOf.offers",
    "price": "priceSpecification.price lowPrice priceSpecification.minPrice offers.price",
    "priceCurrency": "priceSpecification.priceCurrency offers.priceCurrency",
    "availability": "offers.availability",
    "ratingCount": "reviewCount",
    "reviewCount": "ratingCount",
    "recipeInstructions": "step",
    "recipeYield": "yield",
    "totalTime": "prepTime+cookTime",
}
