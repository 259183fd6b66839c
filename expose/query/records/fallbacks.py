"""Where else pages put a value of schema.org. A fallback makes no claim."""

# For a thing that lacks the property, these paths from the same thing are tried in turn.
# A "+" adds durations.
FALLBACKS = {
    "name": "headline title isVariantOf.name",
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
    "price": "lowPrice priceSpecification.price priceSpecification.minPrice offers.price",
    "priceCurrency": "priceSpecification.priceCurrency offers.priceCurrency",
    "availability": "offers.availability",
    "ratingCount": "reviewCount",
    "reviewCount": "ratingCount",
    "recipeInstructions": "step",
    "recipeYield": "yield",
    "totalTime": "prepTime+cookTime",
}

# Under `--main`, the tags that stand in for each property, best first.
TAGS_OF_THING = {
    "name": "og:title twitter:title dc:title",
    "description": "og:description twitter:description dc:description dc:abstract",
    "image": "og:image og:image:url og:image:secure_url twitter:image twitter:image:src",
    "url": "og:url twitter:url",
    "author": "og:author dc:creator",
    "publisher": "dc:publisher og:site_name",
    "datePublished": "og:published_time dc:issued dc:date.issued dc:date dc:created "
    "dc:date.created og:release_date",
    "dateModified": "og:modified_time og:updated_time dc:modified dc:date.modified",
    "articleSection": "og:section",
    "keywords": "og:tag dc:subject",
    "inLanguage": "dc:language og:locale",
    "brand": "og:brand",
    "category": "og:category",
    "sku": "og:sku og:retailer_item_id og:retailer_part_no",
    "gtin": "og:gtin og:ean og:upc",
    "mpn": "og:mfr_part_no",
    "isbn": "og:isbn",
}
TAGS_OF_OFFER = {
    "price": "og:sale_price:amount og:price:amount og:price",
    "priceCurrency": "og:sale_price:currency og:price:currency",
    "availability": "og:availability",
    "itemCondition": "og:condition",
}

# What `--main` can give a thing, though no claim in the repository uses the property.
FILLED = {*TAGS_OF_THING, *TAGS_OF_OFFER, "offers", "aggregateRating"}
