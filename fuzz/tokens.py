"""Each syntax's tokens, which the fuzzer would take long to spell by chance."""

_VALUES = r"""
    http:// https://schema.org/ http://[ _: # %00 %ff xn-- ../ 1e999 -0 NaN INF 99999999999999999999
    0001-01-01T00:00:00+14:00 9999-12-31T23:59:59-14:00 24:00:00 P1Y PT1.5S ² ٣ İ true
"""
_MARKUP = """
    <!-- --> <![CDATA[ ]]> /> ="" &#0; &#xD800; &#x110000; &amp; <template> <svg> <table>
    <base href= lang= <meta content= <a <time datetime= </div>
"""
_OWN = {
    "shoe": _MARKUP
    + """
        <INSTANCE </INSTANCE> <ONTOLOGY </ONTOLOGY> <USE-ONTOLOGY <CATEGORY <RELATION </RELATION>
        <ARG <DEF-CATEGORY <DEF-RELATION </DEF-RELATION> <DEF-ARG <DEF-RENAME <DEF-CONSTANT
        <DEF-TYPE <DEF-INFERENCE> </DEF-INFERENCE> <INF-IF> </INF-IF> <INF-THEN> </INF-THEN>
        <COMPARISON </COMPARISON> KEY= DELEGATE-TO= ID= VERSION= PREFIX= URL= NAME= FOR= POS= FROM=
        TO= VALUE= ISA= TYPE= USAGE=VAR OP=equal BACKWARD-COMPATIBLE-WITH= me ! .NUMBER .DATE .TRUTH
    """,
    "json": r"""
        "@context": "@id": "@type": "@value": "@graph": "@list": "@set": "@reverse": "@vocab":
        "@base": "@import": "@container": "@language": "@direction": "@index": "@nest": "@json"
        "@included": "@protected": "@propagate": "@version":1.1 "http://c.test/" null [] {} \ud800
        \u0000 /* */ // &quot; <!-- --> <![CDATA[ ]]> ,} ;
    """,
    "microdata": _MARKUP
    + """
        itemscope itemprop= itemprop-reverse= itemtype= itemid= itemref= id= <data <meter value=
        <object data= <img src= <link
    """,
    "rdfa": _MARKUP
    + """
        vocab= prefix= typeof= property= about= resource= rel= rev= datatype= inlist role= xmlns:
        xml:lang= rdfa:copy rdfa:Pattern rdf:XMLLiteral rdf:HTML xsd:integer xsd:dateTime [_:] []
    """,
    "query": r"""
        ?x ?y _ ( ) , by != <= >= ~ ! c. p. schema. advisor( office( born( graded( Person( called(
        <campus@1#Student> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> \ud800 \u0000 "" <>
    """,
    "oil": """
        begin-ontology end-ontology ontology-container ontology-definitions import class-def defined
        slot-def subclass-of subslot-of slot-constraint has-value value-type has-filler cardinality
        min-cardinality max-cardinality domain range inverse properties transitive NOT AND OR ( ) ,
        one-of min max disjoint equivalent covered by instance-of related documentation rule-base %
    """,
    "sitemap": """
        <urlset> </urlset> <sitemapindex> <sitemap> <url> </url> <loc> </loc> <lastmod> </lastmod>
        <rss> <channel> <item> <link> <guid> <pubDate> <feed> <entry> <updated> href= xmlns= <?xml
        ?> <!DOCTYPE <!ENTITY &a; <![CDATA[ ]]> &#0; &#xD800; GMT +9999
    """,
    "encoding": """
        text/html; text/xml; charset= <meta http-equiv=content-type content= <?xml encoding= ?> <!--
        utf-8 utf-16 utf-16be gbk gb18030 big5 shift_jis euc-jp euc-kr iso-2022-jp iso-2022-kr
        hz-gb-2312 x-user-defined x-mac-cyrillic iso-8859-8-i windows-874 koi8-u replacement
    """,
}


def dictionary(target: str) -> str:
    """In libFuzzer's format."""
    tokens = [*(_VALUES + _OWN[target]).split(), "\0", "\ufeff"]
    return "".join('"' + "".join(f"\\x{b:02x}" for b in t.encode()) + '"\n' for t in tokens)
