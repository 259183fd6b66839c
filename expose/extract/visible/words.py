"""The words by which shops and publishers label things, in the common languages.

They are matched against text that is in lower case and has no accents, as `fold` makes it.
"""

import re

from expose.page.values.locales import fold


def _any(phrases: str) -> str:
    """A pattern for any one of these phrases, which are patterns too, between commas."""
    return f"(?:{'|'.join(fold(phrase.strip()) for phrase in phrases.split(','))})"


def _at_start(phrases: str) -> re.Pattern[str]:
    return re.compile(f"^{_any(phrases)}")


def _anywhere(phrases: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z]){_any(phrases)}(?![a-z])")


ADDS_TO_CART = _anywhere(
    """add(?: item)? to (?:my |shopping )?(?:cart|bag|basket|trolley), buy it now,
    in den (?:warenkorb|einkaufswagen), ajouter au panier, j'achete,
    (?:añadir|agregar) (?:al?|a la) (?:carrito|carro|cesta|bolsa), aggiungi al carrello,
    adicionar (?:ao|à) (?:carrinho|cesto|sacola), in (?:het |mijn )?winkel(?:wagen|mand)(?:je)?,
    (?:toevoegen|voeg toe) aan winkelwagen, lägg i (?:varukorg|kundvagn)(?:en)?, læg i kurv(?:en)?,
    legg i handlekurv(?:en)?, lisää (?:ostos)?koriin, do koszyka, do košík[ua], kosárba,
    adaugă în coș, sepete ekle, в корзину, до кошика, στο καλάθι, カートに(?:入れる|追加),
    加入购物车, 加入購物車, 장바구니"""
)
# Advertisements and reviews say these too, so they are a weaker sign.
BUYS = _at_start(
    """buy(?: now)?, order now, (?:jetzt )?kaufen, acheter, comprar(?: ahora| agora)?,
    acquista(?: ora)?, kopen, köp, kup teraz, koupit, купить, 立即购买, 구매하기"""
)
CONTACTS_SELLER = _at_start(
    "(?:contact|message) (?:the )?seller, (?:anbieter |verkäufer )?kontaktieren, contacter"
)
PRE_ORDER = _anywhere("pre-?order, vorbestell[a-z]+, précommande[rz]?, preventa, preordina")
SOLD_OUT = _anywhere(
    """sold out, out of stock, (?<![0-9])0 (?:in stock|available), no longer available,
    currently unavailable, ausverkauft, nicht (?:mehr )?(?:lieferbar|verfügbar), épuisée?,
    rupture de stock, indisponible, agotado, sin stock, sem estoque, no disponible, esaurito,
    non disponibile, esgotado, indisponível, uitverkocht, niet leverbaar, slut i lager, slutsåld,
    udsolgt, utsolgt, loppuunmyyty, niedostępny, vyprodáno, vypredané, nedostupn[ye], stoc epuizat,
    tükendi, 売り切れ, 在庫切れ, 在庫なし, 缺货, 售罄, 품절"""
)
IN_STOCK = _anywhere(
    """in stock, [0-9]+ available, auf lager, sofort lieferbar, vorrätig, en stock,
    em (?:stock|estoque), disponibilità immediata, op voorraad, i lager, på lager, varastossa,
    skladem, na sklade, în stoc, raktáron, stokta, в наличии, в наявності, 在庫あり, 有货, 现货"""
)
NOT = _anywhere(
    "not?, nicht, pas, plus, não, niet, ej, inte, ikke, ei, není, nie, nu, yok, нет, немає"
)
# These say it only as the first words of an element that is named for the stock.
AVAILABLE = _at_start("available, disponib(?:le|ile|il), verfügbar, lieferbar, dostępny")
# What is said around one of those may make it a question, or about one branch or one size.
NOT_OF_STOCK = _anywhere("when, if, notify, back, stores?, wenn, sobald, quand, cuando, quando")
_OF_STOCK = ADDS_TO_CART, BUYS, CONTACTS_SELLER, PRE_ORDER, SOLD_OUT, IN_STOCK, AVAILABLE
OF_STOCK = re.compile("|".join(each.pattern for each in _OF_STOCK))

PRICE = _anywhere("price, preis, prix, precio, prezzo, preço, prijs, pris, hinta, cena, цена, 価格")
SALE = _anywhere("sale, now, special, our price, jetzt, maintenant, ahora, oferta, nu")
BEFORE_OTHER_AMOUNT = _anywhere(
    """was, save, savings?, rrp, msrp, list(?: price)?, original(?:ly| price)?, old price,
    compare at, over, above, spend, shipping, delivery, approx[a-z]*, value, or, members?, statt,
    uvp, sparen?, versand, avant, économisez, livraison, antes, ahorra, envío, risparmia,
    spedizione, [0-9]+ ?x"""
)
AFTER_OTHER_AMOUNT = _at_start(
    """off\\b, shipping, delivery, saved, gift,
    (?:/|per |a |pro |par )(?:mo|kg|100|l\\b|oz|wk|week|mes|lb), versand, rabatt,
    de (?:réduction|remise|descuento), x ?[0-9], [kmb]\\b, [mb]illion"""
)
CODE_LABEL = _at_start(
    """sku(?: code| number)?,
    (?:item|product|article|catalog(?:ue)?|stock) ?(?:#|n[or]|number|code|id),
    art(?:ikel)?[. -]*(?:n[or]|nummer), (?:bestell|produkt|vare)-?(?:nr|nummer), ugs,
    ref(?:erence|erencia)?(?: produ[a-z]+)?, code (?:article|produit), codigo(?: d[eo]l? [a-z]+)?,
    codice(?: [a-z]+)?, cod produs, tuotenumero, kod (?:produktu|zboží|tovaru), cikkszám, ürün kodu,
    артикул, код товар[ау], 商品(?:番号|コード|编号), 品番, 货号, 상품코드"""
)

BY = re.compile(
    r"(?:^|[|·•,–—-] ?|(?<=[0-9] )|(?<=[0-9]))"
    + _any(
        """(?:(?:written|posted|published|words|story|text|article) )?by, authors?:,
        (?:ein artikel )?von, autor(?:in)?:, (?:ecrit )?par, (?:escrito )?por, di, door, av, af,
        автор:?"""
    )
    + "[: ]+"
)
NOT_AN_AUTHOR = _anywhere(
    """(?:review|edit|check|updat|verifi|sponsor|power|translat|illustrat)[a-z]* by, reviewer,
    photos?, foto, images?, credit, share, follow, comments?, about, more, read, view, posts?,
    subscribe, min, authors?, writer, editor, contributor"""
)
PUBLISHED = _anywhere("publi[a-z]+, posted, veröffentlicht, pubblicato, gepubliceerd, опубликовано")
UPDATED = _anywhere(
    """(?:last)?updated?, modifi[a-z]+, edited, reviewed, revised, aktualisiert, geändert,
    mis à jour, actualiza[a-z]+, atualizado, aggiornato, bijgewerkt, uppdaterad, opdateret,
    oppdatert, обновлено, 更新, 수정"""
)

# A day as it is written. Unlike the rest, this is matched against the page's own text.
_WORD = r"[^\W\d_]{3,12}\.?"
DAY = re.compile(
    rf"(?<![\d/.-])(?:\d{{4}} ?[-/.年년] ?\d\d? ?[-/.月월] ?\d\d?|\d\d?[./-] ?\d\d?[./-] ?\d{{4}}"
    rf"|\d\d?(?:st|nd|rd|th|er|\.)?[ -](?:de |of )?{_WORD},?[ -](?:de )?\d{{4}}"
    rf"|(?:[A-Z][a-z]{{2,8}}|[A-Z]{{3,9}})\.? \d\d?(?:st|nd|rd|th)?,? \d{{4}})"
)
