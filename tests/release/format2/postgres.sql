CREATE FUNCTION batch(rows jsonb) RETURNS SETOF jsonb
    LANGUAGE sql IMMUTABLE STRICT ROWS 1 PARALLEL SAFE
    AS $_$SELECT jsonb_array_elements($1)$_$;
CREATE FUNCTION fold(t text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN CASE WHEN (octet_length(t) = length(t)) THEN lower((t COLLATE "C")) ELSE replace(replace(replace(replace(CASE WHEN (t ~ '[ABCDEFGHIJKLMNOPQRSTUVWXYZÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞĀĂĄĆĈĊČĎĐĒĔĖĘĚĜĞĠĢĤĦĨĪĬĮĲĴĶĹĻĽĿŁŃŅŇŊŌŎŐŒŔŖŘŚŜŞŠŢŤŦŨŪŬŮŰŲŴŶŸŹŻŽƁƂƄƆƇƉƊƋƎƏƐƑƓƔƖƗƘƜƝƟƠƢƤƦƧƩƬƮƯƱƲƳƵƷƸƼǄǅǇǈǊǋǍǏǑǓǕǗǙǛǞǠǢǤǦǨǪǬǮǱǲǴǶǷǸǺǼǾȀȂȄȆȈȊȌȎȐȒȔȖȘȚȜȞȠȢȤȦȨȪȬȮȰȲȺȻȽȾɁɃɄɅɆɈɊɌɎͰͲͶͿΆΈΉΊΌΎΏΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩΪΫϏϘϚϜϞϠϢϤϦϨϪϬϮϴϷϹϺϽϾϿЀЁЂЃЄЅІЇЈЉЊЋЌЍЎЏАБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯѠѢѤѦѨѪѬѮѰѲѴѶѸѺѼѾҀҊҌҎҐҒҔҖҘҚҜҞҠҢҤҦҨҪҬҮҰҲҴҶҸҺҼҾӀӁӃӅӇӉӋӍӐӒӔӖӘӚӜӞӠӢӤӦӨӪӬӮӰӲӴӶӸӺӼӾԀԂԄԆԈԊԌԎԐԒԔԖԘԚԜԞԠԢԤԦԨԪԬԮԱԲԳԴԵԶԷԸԹԺԻԼԽԾԿՀՁՂՃՄՅՆՇՈՉՊՋՌՍՎՏՐՑՒՓՔՕՖႠႡႢႣႤႥႦႧႨႩႪႫႬႭႮႯႰႱႲႳႴႵႶႷႸႹႺႻႼႽႾႿჀჁჂჃჄჅჇჍᎠᎡᎢᎣᎤᎥᎦᎧᎨᎩᎪᎫᎬᎭᎮᎯᎰᎱᎲᎳᎴᎵᎶᎷᎸᎹᎺᎻᎼᎽᎾᎿᏀᏁᏂᏃᏄᏅᏆᏇᏈᏉᏊᏋᏌᏍᏎᏏᏐᏑᏒᏓᏔᏕᏖᏗᏘᏙᏚᏛᏜᏝᏞᏟᏠᏡᏢᏣᏤᏥᏦᏧᏨᏩᏪᏫᏬᏭᏮᏯᏰᏱᏲᏳᏴᏵᲐᲑᲒᲓᲔᲕᲖᲗᲘᲙᲚᲛᲜᲝᲞᲟᲠᲡᲢᲣᲤᲥᲦᲧᲨᲩᲪᲫᲬᲭᲮᲯᲰᲱᲲᲳᲴᲵᲶᲷᲸᲹᲺᲽᲾᲿḀḂḄḆḈḊḌḎḐḒḔḖḘḚḜḞḠḢḤḦḨḪḬḮḰḲḴḶḸḺḼḾṀṂṄṆṈṊṌṎṐṒṔṖṘṚṜṞṠṢṤṦṨṪṬṮṰṲṴṶṸṺṼṾẀẂẄẆẈẊẌẎẐẒẔẞẠẢẤẦẨẪẬẮẰẲẴẶẸẺẼẾỀỂỄỆỈỊỌỎỐỒỔỖỘỚỜỞỠỢỤỦỨỪỬỮỰỲỴỶỸỺỼỾἈἉἊἋἌἍἎἏἘἙἚἛἜἝἨἩἪἫἬἭἮἯἸἹἺἻἼἽἾἿὈὉὊὋὌὍὙὛὝὟὨὩὪὫὬὭὮὯᾈᾉᾊᾋᾌᾍᾎᾏᾘᾙᾚᾛᾜᾝᾞᾟᾨᾩᾪᾫᾬᾭᾮᾯᾸᾹᾺΆᾼῈΈῊΉῌῘῙῚΊῨῩῪΎῬῸΌῺΏῼΩKÅℲⅠⅡⅢⅣⅤⅥⅦⅧⅨⅩⅪⅫⅬⅭⅮⅯↃⒶⒷⒸⒹⒺⒻⒼⒽⒾⒿⓀⓁⓂⓃⓄⓅⓆⓇⓈⓉⓊⓋⓌⓍⓎⓏⰀⰁⰂⰃⰄⰅⰆⰇⰈⰉⰊⰋⰌⰍⰎⰏⰐⰑⰒⰓⰔⰕⰖⰗⰘⰙⰚⰛⰜⰝⰞⰟⰠⰡⰢⰣⰤⰥⰦⰧⰨⰩⰪⰫⰬⰭⰮⰯⱠⱢⱣⱤⱧⱩⱫⱭⱮⱯⱰⱲⱵⱾⱿⲀⲂⲄⲆⲈⲊⲌⲎⲐⲒⲔⲖⲘⲚⲜⲞⲠⲢⲤⲦⲨⲪⲬⲮⲰⲲⲴⲶⲸⲺⲼⲾⳀⳂⳄⳆⳈⳊⳌⳎⳐⳒⳔⳖⳘⳚⳜⳞⳠⳢⳫⳭⳲꙀꙂꙄꙆꙈꙊꙌꙎꙐꙒꙔꙖꙘꙚꙜꙞꙠꙢꙤꙦꙨꙪꙬꚀꚂꚄꚆꚈꚊꚌꚎꚐꚒꚔꚖꚘꚚꜢꜤꜦꜨꜪꜬꜮꜲꜴꜶꜸꜺꜼꜾꝀꝂꝄꝆꝈꝊꝌꝎꝐꝒꝔꝖꝘꝚꝜꝞꝠꝢꝤꝦꝨꝪꝬꝮꝹꝻꝽꝾꞀꞂꞄꞆꞋꞍꞐꞒꞖꞘꞚꞜꞞꞠꞢꞤꞦꞨꞪꞫꞬꞭꞮꞰꞱꞲꞳꞴꞶꞸꞺꞼꞾꟀꟂꟄꟅꟆꟇꟉꟐꟖꟘꟵＡＢＣＤＥＦＧＨＩＪＫＬＭＮＯＰＱＲＳＴＵＶＷＸＹＺ𐐀𐐁𐐂𐐃𐐄𐐅𐐆𐐇𐐈𐐉𐐊𐐋𐐌𐐍𐐎𐐏𐐐𐐑𐐒𐐓𐐔𐐕𐐖𐐗𐐘𐐙𐐚𐐛𐐜𐐝𐐞𐐟𐐠𐐡𐐢𐐣𐐤𐐥𐐦𐐧𐒰𐒱𐒲𐒳𐒴𐒵𐒶𐒷𐒸𐒹𐒺𐒻𐒼𐒽𐒾𐒿𐓀𐓁𐓂𐓃𐓄𐓅𐓆𐓇𐓈𐓉𐓊𐓋𐓌𐓍𐓎𐓏𐓐𐓑𐓒𐓓𐕰𐕱𐕲𐕳𐕴𐕵𐕶𐕷𐕸𐕹𐕺𐕼𐕽𐕾𐕿𐖀𐖁𐖂𐖃𐖄𐖅𐖆𐖇𐖈𐖉𐖊𐖌𐖍𐖎𐖏𐖐𐖑𐖒𐖔𐖕𐲀𐲁𐲂𐲃𐲄𐲅𐲆𐲇𐲈𐲉𐲊𐲋𐲌𐲍𐲎𐲏𐲐𐲑𐲒𐲓𐲔𐲕𐲖𐲗𐲘𐲙𐲚𐲛𐲜𐲝𐲞𐲟𐲠𐲡𐲢𐲣𐲤𐲥𐲦𐲧𐲨𐲩𐲪𐲫𐲬𐲭𐲮𐲯𐲰𐲱𐲲𑢠𑢡𑢢𑢣𑢤𑢥𑢦𑢧𑢨𑢩𑢪𑢫𑢬𑢭𑢮𑢯𑢰𑢱𑢲𑢳𑢴𑢵𑢶𑢷𑢸𑢹𑢺𑢻𑢼𑢽𑢾𑢿𖹀𖹁𖹂𖹃𖹄𖹅𖹆𖹇𖹈𖹉𖹊𖹋𖹌𖹍𖹎𖹏𖹐𖹑𖹒𖹓𖹔𖹕𖹖𖹗𖹘𖹙𖹚𖹛𖹜𖹝𖹞𖹟𞤀𞤁𞤂𞤃𞤄𞤅𞤆𞤇𞤈𞤉𞤊𞤋𞤌𞤍𞤎𞤏𞤐𞤑𞤒𞤓𞤔𞤕𞤖𞤗𞤘𞤙𞤚𞤛𞤜𞤝𞤞𞤟𞤠𞤡]'::text) THEN translate(t, 'ABCDEFGHIJKLMNOPQRSTUVWXYZÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞĀĂĄĆĈĊČĎĐĒĔĖĘĚĜĞĠĢĤĦĨĪĬĮĲĴĶĹĻĽĿŁŃŅŇŊŌŎŐŒŔŖŘŚŜŞŠŢŤŦŨŪŬŮŰŲŴŶŸŹŻŽƁƂƄƆƇƉƊƋƎƏƐƑƓƔƖƗƘƜƝƟƠƢƤƦƧƩƬƮƯƱƲƳƵƷƸƼǄǅǇǈǊǋǍǏǑǓǕǗǙǛǞǠǢǤǦǨǪǬǮǱǲǴǶǷǸǺǼǾȀȂȄȆȈȊȌȎȐȒȔȖȘȚȜȞȠȢȤȦȨȪȬȮȰȲȺȻȽȾɁɃɄɅɆɈɊɌɎͰͲͶͿΆΈΉΊΌΎΏΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩΪΫϏϘϚϜϞϠϢϤϦϨϪϬϮϴϷϹϺϽϾϿЀЁЂЃЄЅІЇЈЉЊЋЌЍЎЏАБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯѠѢѤѦѨѪѬѮѰѲѴѶѸѺѼѾҀҊҌҎҐҒҔҖҘҚҜҞҠҢҤҦҨҪҬҮҰҲҴҶҸҺҼҾӀӁӃӅӇӉӋӍӐӒӔӖӘӚӜӞӠӢӤӦӨӪӬӮӰӲӴӶӸӺӼӾԀԂԄԆԈԊԌԎԐԒԔԖԘԚԜԞԠԢԤԦԨԪԬԮԱԲԳԴԵԶԷԸԹԺԻԼԽԾԿՀՁՂՃՄՅՆՇՈՉՊՋՌՍՎՏՐՑՒՓՔՕՖႠႡႢႣႤႥႦႧႨႩႪႫႬႭႮႯႰႱႲႳႴႵႶႷႸႹႺႻႼႽႾႿჀჁჂჃჄჅჇჍᎠᎡᎢᎣᎤᎥᎦᎧᎨᎩᎪᎫᎬᎭᎮᎯᎰᎱᎲᎳᎴᎵᎶᎷᎸᎹᎺᎻᎼᎽᎾᎿᏀᏁᏂᏃᏄᏅᏆᏇᏈᏉᏊᏋᏌᏍᏎᏏᏐᏑᏒᏓᏔᏕᏖᏗᏘᏙᏚᏛᏜᏝᏞᏟᏠᏡᏢᏣᏤᏥᏦᏧᏨᏩᏪᏫᏬᏭᏮᏯᏰᏱᏲᏳᏴᏵᲐᲑᲒᲓᲔᲕᲖᲗᲘᲙᲚᲛᲜᲝᲞᲟᲠᲡᲢᲣᲤᲥᲦᲧᲨᲩᲪᲫᲬᲭᲮᲯᲰᲱᲲᲳᲴᲵᲶᲷᲸᲹᲺᲽᲾᲿḀḂḄḆḈḊḌḎḐḒḔḖḘḚḜḞḠḢḤḦḨḪḬḮḰḲḴḶḸḺḼḾṀṂṄṆṈṊṌṎṐṒṔṖṘṚṜṞṠṢṤṦṨṪṬṮṰṲṴṶṸṺṼṾẀẂẄẆẈẊẌẎẐẒẔẞẠẢẤẦẨẪẬẮẰẲẴẶẸẺẼẾỀỂỄỆỈỊỌỎỐỒỔỖỘỚỜỞỠỢỤỦỨỪỬỮỰỲỴỶỸỺỼỾἈἉἊἋἌἍἎἏἘἙἚἛἜἝἨἩἪἫἬἭἮἯἸἹἺἻἼἽἾἿὈὉὊὋὌὍὙὛὝὟὨὩὪὫὬὭὮὯᾈᾉᾊᾋᾌᾍᾎᾏᾘᾙᾚᾛᾜᾝᾞᾟᾨᾩᾪᾫᾬᾭᾮᾯᾸᾹᾺΆᾼῈΈῊΉῌῘῙῚΊῨῩῪΎῬῸΌῺΏῼΩKÅℲⅠⅡⅢⅣⅤⅥⅦⅧⅨⅩⅪⅫⅬⅭⅮⅯↃⒶⒷⒸⒹⒺⒻⒼⒽⒾⒿⓀⓁⓂⓃⓄⓅⓆⓇⓈⓉⓊⓋⓌⓍⓎⓏⰀⰁⰂⰃⰄⰅⰆⰇⰈⰉⰊⰋⰌⰍⰎⰏⰐⰑⰒⰓⰔⰕⰖⰗⰘⰙⰚⰛⰜⰝⰞⰟⰠⰡⰢⰣⰤⰥⰦⰧⰨⰩⰪⰫⰬⰭⰮⰯⱠⱢⱣⱤⱧⱩⱫⱭⱮⱯⱰⱲⱵⱾⱿⲀⲂⲄⲆⲈⲊⲌⲎⲐⲒⲔⲖⲘⲚⲜⲞⲠⲢⲤⲦⲨⲪⲬⲮⲰⲲⲴⲶⲸⲺⲼⲾⳀⳂⳄⳆⳈⳊⳌⳎⳐⳒⳔⳖⳘⳚⳜⳞⳠⳢⳫⳭⳲꙀꙂꙄꙆꙈꙊꙌꙎꙐꙒꙔꙖꙘꙚꙜꙞꙠꙢꙤꙦꙨꙪꙬꚀꚂꚄꚆꚈꚊꚌꚎꚐꚒꚔꚖꚘꚚꜢꜤꜦꜨꜪꜬꜮꜲꜴꜶꜸꜺꜼꜾꝀꝂꝄꝆꝈꝊꝌꝎꝐꝒꝔꝖꝘꝚꝜꝞꝠꝢꝤꝦꝨꝪꝬꝮꝹꝻꝽꝾꞀꞂꞄꞆꞋꞍꞐꞒꞖꞘꞚꞜꞞꞠꞢꞤꞦꞨꞪꞫꞬꞭꞮꞰꞱꞲꞳꞴꞶꞸꞺꞼꞾꟀꟂꟄꟅꟆꟇꟉꟐꟖꟘꟵＡＢＣＤＥＦＧＨＩＪＫＬＭＮＯＰＱＲＳＴＵＶＷＸＹＺ𐐀𐐁𐐂𐐃𐐄𐐅𐐆𐐇𐐈𐐉𐐊𐐋𐐌𐐍𐐎𐐏𐐐𐐑𐐒𐐓𐐔𐐕𐐖𐐗𐐘𐐙𐐚𐐛𐐜𐐝𐐞𐐟𐐠𐐡𐐢𐐣𐐤𐐥𐐦𐐧𐒰𐒱𐒲𐒳𐒴𐒵𐒶𐒷𐒸𐒹𐒺𐒻𐒼𐒽𐒾𐒿𐓀𐓁𐓂𐓃𐓄𐓅𐓆𐓇𐓈𐓉𐓊𐓋𐓌𐓍𐓎𐓏𐓐𐓑𐓒𐓓𐕰𐕱𐕲𐕳𐕴𐕵𐕶𐕷𐕸𐕹𐕺𐕼𐕽𐕾𐕿𐖀𐖁𐖂𐖃𐖄𐖅𐖆𐖇𐖈𐖉𐖊𐖌𐖍𐖎𐖏𐖐𐖑𐖒𐖔𐖕𐲀𐲁𐲂𐲃𐲄𐲅𐲆𐲇𐲈𐲉𐲊𐲋𐲌𐲍𐲎𐲏𐲐𐲑𐲒𐲓𐲔𐲕𐲖𐲗𐲘𐲙𐲚𐲛𐲜𐲝𐲞𐲟𐲠𐲡𐲢𐲣𐲤𐲥𐲦𐲧𐲨𐲩𐲪𐲫𐲬𐲭𐲮𐲯𐲰𐲱𐲲𑢠𑢡𑢢𑢣𑢤𑢥𑢦𑢧𑢨𑢩𑢪𑢫𑢬𑢭𑢮𑢯𑢰𑢱𑢲𑢳𑢴𑢵𑢶𑢷𑢸𑢹𑢺𑢻𑢼𑢽𑢾𑢿𖹀𖹁𖹂𖹃𖹄𖹅𖹆𖹇𖹈𖹉𖹊𖹋𖹌𖹍𖹎𖹏𖹐𖹑𖹒𖹓𖹔𖹕𖹖𖹗𖹘𖹙𖹚𖹛𖹜𖹝𖹞𖹟𞤀𞤁𞤂𞤃𞤄𞤅𞤆𞤇𞤈𞤉𞤊𞤋𞤌𞤍𞤎𞤏𞤐𞤑𞤒𞤓𞤔𞤕𞤖𞤗𞤘𞤙𞤚𞤛𞤜𞤝𞤞𞤟𞤠𞤡'::text, 'abcdefghijklmnopqrstuvwxyzàáâãäåæçèéêëìíîïðñòóôõöøùúûüýþāăąćĉċčďđēĕėęěĝğġģĥħĩīĭįĳĵķĺļľŀłńņňŋōŏőœŕŗřśŝşšţťŧũūŭůűųŵŷÿźżžɓƃƅɔƈɖɗƌǝəɛƒɠɣɩɨƙɯɲɵơƣƥʀƨʃƭʈưʊʋƴƶʒƹƽǆǆǉǉǌǌǎǐǒǔǖǘǚǜǟǡǣǥǧǩǫǭǯǳǳǵƕƿǹǻǽǿȁȃȅȇȉȋȍȏȑȓȕȗșțȝȟƞȣȥȧȩȫȭȯȱȳⱥȼƚⱦɂƀʉʌɇɉɋɍɏͱͳͷϳάέήίόύώαβγδεζηθικλμνξοπρστυφχψωϊϋϗϙϛϝϟϡϣϥϧϩϫϭϯθϸϲϻͻͼͽѐёђѓєѕіїјљњћќѝўџабвгдежзийклмнопрстуфхцчшщъыьэюяѡѣѥѧѩѫѭѯѱѳѵѷѹѻѽѿҁҋҍҏґғҕҗҙқҝҟҡңҥҧҩҫҭүұҳҵҷҹһҽҿӏӂӄӆӈӊӌӎӑӓӕӗәӛӝӟӡӣӥӧөӫӭӯӱӳӵӷӹӻӽӿԁԃԅԇԉԋԍԏԑԓԕԗԙԛԝԟԡԣԥԧԩԫԭԯաբգդեզէըթժիլխծկհձղճմյնշոչպջռսվտրցւփքօֆⴀⴁⴂⴃⴄⴅⴆⴇⴈⴉⴊⴋⴌⴍⴎⴏⴐⴑⴒⴓⴔⴕⴖⴗⴘⴙⴚⴛⴜⴝⴞⴟⴠⴡⴢⴣⴤⴥⴧⴭꭰꭱꭲꭳꭴꭵꭶꭷꭸꭹꭺꭻꭼꭽꭾꭿꮀꮁꮂꮃꮄꮅꮆꮇꮈꮉꮊꮋꮌꮍꮎꮏꮐꮑꮒꮓꮔꮕꮖꮗꮘꮙꮚꮛꮜꮝꮞꮟꮠꮡꮢꮣꮤꮥꮦꮧꮨꮩꮪꮫꮬꮭꮮꮯꮰꮱꮲꮳꮴꮵꮶꮷꮸꮹꮺꮻꮼꮽꮾꮿᏸᏹᏺᏻᏼᏽაბგდევზთიკლმნოპჟრსტუფქღყშჩცძწჭხჯჰჱჲჳჴჵჶჷჸჹჺჽჾჿḁḃḅḇḉḋḍḏḑḓḕḗḙḛḝḟḡḣḥḧḩḫḭḯḱḳḵḷḹḻḽḿṁṃṅṇṉṋṍṏṑṓṕṗṙṛṝṟṡṣṥṧṩṫṭṯṱṳṵṷṹṻṽṿẁẃẅẇẉẋẍẏẑẓẕßạảấầẩẫậắằẳẵặẹẻẽếềểễệỉịọỏốồổỗộớờởỡợụủứừửữựỳỵỷỹỻỽỿἀἁἂἃἄἅἆἇἐἑἒἓἔἕἠἡἢἣἤἥἦἧἰἱἲἳἴἵἶἷὀὁὂὃὄὅὑὓὕὗὠὡὢὣὤὥὦὧᾀᾁᾂᾃᾄᾅᾆᾇᾐᾑᾒᾓᾔᾕᾖᾗᾠᾡᾢᾣᾤᾥᾦᾧᾰᾱὰάᾳὲέὴήῃῐῑὶίῠῡὺύῥὸόὼώῳωkåⅎⅰⅱⅲⅳⅴⅵⅶⅷⅸⅹⅺⅻⅼⅽⅾⅿↄⓐⓑⓒⓓⓔⓕⓖⓗⓘⓙⓚⓛⓜⓝⓞⓟⓠⓡⓢⓣⓤⓥⓦⓧⓨⓩⰰⰱⰲⰳⰴⰵⰶⰷⰸⰹⰺⰻⰼⰽⰾⰿⱀⱁⱂⱃⱄⱅⱆⱇⱈⱉⱊⱋⱌⱍⱎⱏⱐⱑⱒⱓⱔⱕⱖⱗⱘⱙⱚⱛⱜⱝⱞⱟⱡɫᵽɽⱨⱪⱬɑɱɐɒⱳⱶȿɀⲁⲃⲅⲇⲉⲋⲍⲏⲑⲓⲕⲗⲙⲛⲝⲟⲡⲣⲥⲧⲩⲫⲭⲯⲱⲳⲵⲷⲹⲻⲽⲿⳁⳃⳅⳇⳉⳋⳍⳏⳑⳓⳕⳗⳙⳛⳝⳟⳡⳣⳬⳮⳳꙁꙃꙅꙇꙉꙋꙍꙏꙑꙓꙕꙗꙙꙛꙝꙟꙡꙣꙥꙧꙩꙫꙭꚁꚃꚅꚇꚉꚋꚍꚏꚑꚓꚕꚗꚙꚛꜣꜥꜧꜩꜫꜭꜯꜳꜵꜷꜹꜻꜽꜿꝁꝃꝅꝇꝉꝋꝍꝏꝑꝓꝕꝗꝙꝛꝝꝟꝡꝣꝥꝧꝩꝫꝭꝯꝺꝼᵹꝿꞁꞃꞅꞇꞌɥꞑꞓꞗꞙꞛꞝꞟꞡꞣꞥꞧꞩɦɜɡɬɪʞʇʝꭓꞵꞷꞹꞻꞽꞿꟁꟃꞔʂᶎꟈꟊꟑꟗꟙꟶａｂｃｄｅｆｇｈｉｊｋｌｍｎｏｐｑｒｓｔｕｖｗｘｙｚ𐐨𐐩𐐪𐐫𐐬𐐭𐐮𐐯𐐰𐐱𐐲𐐳𐐴𐐵𐐶𐐷𐐸𐐹𐐺𐐻𐐼𐐽𐐾𐐿𐑀𐑁𐑂𐑃𐑄𐑅𐑆𐑇𐑈𐑉𐑊𐑋𐑌𐑍𐑎𐑏𐓘𐓙𐓚𐓛𐓜𐓝𐓞𐓟𐓠𐓡𐓢𐓣𐓤𐓥𐓦𐓧𐓨𐓩𐓪𐓫𐓬𐓭𐓮𐓯𐓰𐓱𐓲𐓳𐓴𐓵𐓶𐓷𐓸𐓹𐓺𐓻𐖗𐖘𐖙𐖚𐖛𐖜𐖝𐖞𐖟𐖠𐖡𐖣𐖤𐖥𐖦𐖧𐖨𐖩𐖪𐖫𐖬𐖭𐖮𐖯𐖰𐖱𐖳𐖴𐖵𐖶𐖷𐖸𐖹𐖻𐖼𐳀𐳁𐳂𐳃𐳄𐳅𐳆𐳇𐳈𐳉𐳊𐳋𐳌𐳍𐳎𐳏𐳐𐳑𐳒𐳓𐳔𐳕𐳖𐳗𐳘𐳙𐳚𐳛𐳜𐳝𐳞𐳟𐳠𐳡𐳢𐳣𐳤𐳥𐳦𐳧𐳨𐳩𐳪𐳫𐳬𐳭𐳮𐳯𐳰𐳱𐳲𑣀𑣁𑣂𑣃𑣄𑣅𑣆𑣇𑣈𑣉𑣊𑣋𑣌𑣍𑣎𑣏𑣐𑣑𑣒𑣓𑣔𑣕𑣖𑣗𑣘𑣙𑣚𑣛𑣜𑣝𑣞𑣟𖹠𖹡𖹢𖹣𖹤𖹥𖹦𖹧𖹨𖹩𖹪𖹫𖹬𖹭𖹮𖹯𖹰𖹱𖹲𖹳𖹴𖹵𖹶𖹷𖹸𖹹𖹺𖹻𖹼𖹽𖹾𖹿𞤢𞤣𞤤𞤥𞤦𞤧𞤨𞤩𞤪𞤫𞤬𞤭𞤮𞤯𞤰𞤱𞤲𞤳𞤴𞤵𞤶𞤷𞤸𞤹𞤺𞤻𞤼𞤽𞤾𞤿𞥀𞥁𞥂𞥃'::text) ELSE t END, 'İ'::text, 'i̇'::text), 'ς'::text, 'σ'::text), 'ß'::text, 'ss'::text), 'i̇'::text, 'i'::text) END;
CREATE TABLE claim_args (
    claim bigint NOT NULL,
    place integer NOT NULL,
    term bigint NOT NULL
);
CREATE TABLE claims (
    id bigint NOT NULL,
    predicate bigint NOT NULL,
    arg1 bigint,
    arg2 bigint,
    spelling bigint,
    claimant bigint NOT NULL,
    source bigint NOT NULL,
    syntax integer NOT NULL,
    line integer NOT NULL,
    own integer NOT NULL,
    digest bigint NOT NULL,
    added bigint NOT NULL,
    withdrawn bigint,
    written bigint,
    meant bigint,
    ambiguous integer,
    places text COLLATE pg_catalog."C",
    by_upgrade integer
);
ALTER TABLE claims ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME claims_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE definitions (
    sort text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    source bigint NOT NULL,
    digest bigint NOT NULL,
    gone integer DEFAULT 0 NOT NULL,
    chosen integer DEFAULT 0 NOT NULL,
    body text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE delegations (
    source bigint NOT NULL,
    instance text NOT NULL COLLATE pg_catalog."C",
    delegate text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE gists (
    source bigint NOT NULL,
    gist bigint NOT NULL,
    canonical text COLLATE pg_catalog."C",
    status text NOT NULL COLLATE pg_catalog."C",
    same_as text COLLATE pg_catalog."C"
);
CREATE TABLE guests (
    source bigint NOT NULL,
    claimant bigint NOT NULL,
    home text NOT NULL COLLATE pg_catalog."C",
    proxy_for text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE hosts (
    id bigint NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    owner text COLLATE pg_catalog."C",
    due bigint,
    cost double precision DEFAULT 0 NOT NULL,
    next_at bigint DEFAULT 0 NOT NULL,
    gap bigint DEFAULT 0 NOT NULL,
    failures integer DEFAULT 0 NOT NULL,
    reason text COLLATE pg_catalog."C",
    pages bigint DEFAULT 0 NOT NULL,
    backing_off integer DEFAULT 0 NOT NULL,
    content_credit bigint,
    markup_credit bigint
);
ALTER TABLE hosts ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME hosts_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE kept (
    source bigint NOT NULL,
    markup text NOT NULL COLLATE pg_catalog."C",
    waiting integer NOT NULL
);
CREATE TABLE list_properties (
    digest bigint NOT NULL
);
CREATE TABLE losses (
    source bigint NOT NULL,
    host bigint NOT NULL,
    bare integer NOT NULL,
    held integer NOT NULL,
    spared integer
);
CREATE TABLE marks (
    host bigint NOT NULL,
    digest bigint NOT NULL,
    holder bigint NOT NULL
);
CREATE TABLE meta (
    name text NOT NULL COLLATE pg_catalog."C",
    value text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE needs (
    source bigint NOT NULL,
    sort text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    address text NOT NULL COLLATE pg_catalog."C",
    digest bigint NOT NULL
);
CREATE TABLE outbox (
    id bigint NOT NULL,
    query text NOT NULL COLLATE pg_catalog."C",
    payload text NOT NULL COLLATE pg_catalog."C"
);
ALTER TABLE outbox ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME outbox_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE past_places (
    claim bigint NOT NULL,
    until bigint NOT NULL,
    places text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE predicates (
    id bigint NOT NULL,
    digest bigint NOT NULL,
    ontology text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    arity integer NOT NULL
);
ALTER TABLE predicates ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME predicates_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE problems (
    source bigint NOT NULL,
    syntax text NOT NULL COLLATE pg_catalog."C",
    line integer NOT NULL,
    col integer NOT NULL,
    severity text NOT NULL COLLATE pg_catalog."C",
    code text NOT NULL COLLATE pg_catalog."C",
    message text NOT NULL COLLATE pg_catalog."C",
    term text DEFAULT ''::text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE requests (
    url bigint NOT NULL,
    sort text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    address text NOT NULL COLLATE pg_catalog."C",
    chain integer NOT NULL,
    served integer DEFAULT 0 NOT NULL
);
CREATE TABLE robots (
    url text NOT NULL COLLATE pg_catalog."C",
    host text NOT NULL COLLATE pg_catalog."C",
    body text COLLATE pg_catalog."C",
    target text COLLATE pg_catalog."C",
    error text COLLATE pg_catalog."C",
    failures integer NOT NULL,
    expires bigint NOT NULL
);
CREATE TABLE seeds (
    url text NOT NULL COLLATE pg_catalog."C",
    from_config integer NOT NULL
);
CREATE TABLE shapes (
    host bigint NOT NULL,
    shape text NOT NULL COLLATE pg_catalog."C",
    fruitful bigint NOT NULL,
    leads bigint NOT NULL,
    run bigint NOT NULL,
    wasted bigint NOT NULL,
    repeats bigint NOT NULL,
    copies bigint NOT NULL
);
CREATE TABLE standing_answers (
    query text NOT NULL COLLATE pg_catalog."C",
    digest bigint NOT NULL,
    answer text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE terms (
    id bigint NOT NULL,
    digest bigint NOT NULL,
    kind integer NOT NULL,
    text text NOT NULL COLLATE pg_catalog."C",
    scale integer,
    value double precision
);
ALTER TABLE terms ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME terms_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE urls (
    id bigint NOT NULL,
    url text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL COLLATE pg_catalog."C",
    host bigint NOT NULL,
    state text NOT NULL COLLATE pg_catalog."C",
    reason text COLLATE pg_catalog."C",
    lane integer,
    due bigint,
    cost double precision NOT NULL,
    depth integer NOT NULL,
    via bigint,
    wanted integer DEFAULT 0 NOT NULL,
    sitemap integer DEFAULT 0 NOT NULL,
    muted integer DEFAULT 0 NOT NULL,
    counted integer DEFAULT 0 NOT NULL,
    streak integer DEFAULT 0 NOT NULL,
    hops integer DEFAULT 0 NOT NULL,
    cookie text COLLATE pg_catalog."C",
    target text COLLATE pg_catalog."C",
    status integer,
    etag text COLLATE pg_catalog."C",
    modified text COLLATE pg_catalog."C",
    body bigint,
    content bigint,
    revisit bigint,
    failures integer DEFAULT 0 NOT NULL,
    fetched bigint,
    changed bigint,
    answered bigint,
    trap integer DEFAULT 0 NOT NULL,
    extractor integer,
    rendered text COLLATE pg_catalog."C",
    penalty double precision DEFAULT 0 NOT NULL,
    barren integer,
    wasted integer DEFAULT 0 NOT NULL
);
ALTER TABLE urls ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME urls_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE VIEW verified_guests AS
 SELECT g.source,
    g.claimant
   FROM guests g
  WHERE (EXISTS ( WITH RECURSIVE home(id, target) AS (
                 SELECT urls.id,
                    urls.target
                   FROM urls
                  WHERE ((urls.url = g.home) AND (urls.role = 'page'::text))
                UNION
                 SELECT u.id,
                    u.target
                   FROM (home
                     JOIN urls u ON (((u.url = home.target) AND (u.role = 'page'::text))))
                ), delegate(id, target) AS (
                 SELECT u.id,
                    u.target
                   FROM ((home
                     CROSS JOIN delegations d)
                     CROSS JOIN urls u)
                  WHERE ((d.source = home.id) AND (d.instance = g.proxy_for) AND (u.url = d.delegate) AND (u.role = 'page'::text))
                UNION
                 SELECT u.id,
                    u.target
                   FROM (delegate
                     JOIN urls u ON (((u.url = delegate.target) AND (u.role = 'page'::text))))
                )
         SELECT 1
           FROM home
          WHERE (home.id = g.source)
        UNION ALL
         SELECT 1
           FROM delegate
          WHERE (delegate.id = g.source)));
CREATE TABLE word_index (
    rowid bigint NOT NULL,
    words tsvector NOT NULL
);
CREATE TABLE workers (
    name text NOT NULL COLLATE pg_catalog."C",
    started bigint NOT NULL,
    expires bigint NOT NULL,
    pages bigint DEFAULT 0 NOT NULL
);
CREATE TABLE yields (
    host bigint NOT NULL,
    fruitful bigint NOT NULL,
    wasted_views bigint NOT NULL,
    wasted_combinations bigint NOT NULL,
    longest_run bigint NOT NULL
);
INSERT INTO claim_args VALUES (45, 3, 25);
INSERT INTO claim_args VALUES (45, 4, 44);
INSERT INTO claims VALUES (1, 13, 7, NULL, NULL, 35, 12, 1, 1, 1, -3735656496068643632, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (2, 18, 7, 22, NULL, 35, 12, 1, 1, 1, -6701707616544428050, 1798704330962, NULL, 37, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (3, 18, 7, 19, 24, 35, 12, 1, 1, 1, -6743885393880468784, 1798704330962, NULL, NULL, NULL, NULL, '1', NULL);
INSERT INTO claims VALUES (4, 16, 7, 16, NULL, 35, 12, 1, 1, 1, 7109504620151677397, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (5, 16, 7, 5, NULL, 35, 12, 1, 1, 1, 4960979071434859953, 1798704330962, NULL, NULL, NULL, NULL, '1', NULL);
INSERT INTO claims VALUES (6, 16, 7, 6, NULL, 35, 12, 1, 1, 1, -7914569159494624022, 1798704330962, NULL, NULL, NULL, NULL, '2', NULL);
INSERT INTO claims VALUES (7, 5, 7, 17, 2, 35, 12, 1, 1, 1, -5825515359956239751, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (8, 14, 7, 28, NULL, 35, 12, 1, 1, 1, -5052534254326174326, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (9, 2, 28, NULL, NULL, 35, 12, 1, 1, 1, 1235173111799227765, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (11, 17, 28, 21, NULL, 35, 12, 1, 1, 1, -7434509285252637245, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (12, 15, 12, NULL, NULL, 35, 12, 1, 2, 1, -3750056637644289310, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (13, 18, 12, 39, NULL, 35, 12, 1, 2, 1, 3944484633248132849, 1798704330962, NULL, 3, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (14, 7, 12, 32, NULL, 35, 12, 1, 2, 1, -8932554155564289598, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (15, 4, 32, 11, NULL, 35, 12, 1, 2, 1, 1603321647577155896, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (16, 3, 11, NULL, NULL, 35, 12, 1, 2, 1, 7508614211075938034, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (17, 12, 11, 18, NULL, 35, 12, 1, 2, 1, 7857164886637658345, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (18, 10, 32, 26, NULL, 35, 12, 1, 2, 1, -4526585067838516455, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (19, 4, 26, 23, NULL, 35, 12, 1, 2, 1, -4631158226255077812, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (20, 3, 23, NULL, NULL, 35, 12, 1, 2, 1, 2517984795230448978, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (21, 12, 23, 9, NULL, 35, 12, 1, 2, 1, -1378991036708585575, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (22, 10, 26, 14, NULL, 35, 12, 1, 2, 1, -2956871218468502171, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (23, 4, 14, 8, NULL, 35, 12, 1, 2, 1, -3825871928291172216, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (24, 3, 8, NULL, NULL, 35, 12, 1, 2, 1, -934083921229339302, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (25, 12, 8, 1, NULL, 35, 12, 1, 2, 1, -5416888656385818919, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (26, 10, 14, 20, NULL, 35, 12, 1, 2, 1, 1901345416936079199, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (27, 6, 12, 25, 13, 35, 12, 1, 2, 1, 268551952986524916, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (28, 1, 29, NULL, NULL, 36, 13, 2, 1, 1, -417012198621225176, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (29, 18, 29, 39, NULL, 36, 13, 2, 1, 1, 5436933262169504967, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (30, 11, 29, 34, 30, 36, 13, 2, 1, 1, 8223893003063365106, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (31, 8, 29, 27, NULL, 36, 13, 2, 1, 1, 8935181090605386648, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (32, 8, 29, 33, NULL, 36, 13, 2, 1, 1, -2866806885430102053, 1798704330962, NULL, NULL, NULL, NULL, '1 3', NULL);
INSERT INTO claims VALUES (33, 8, 29, 15, NULL, 36, 13, 2, 1, 1, 5899328957025929058, 1798704330962, NULL, NULL, NULL, NULL, '2', NULL);
INSERT INTO claims VALUES (34, 14, 29, 31, NULL, 36, 13, 2, 1, 1, 3117013895980795424, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (35, 2, 31, NULL, NULL, 36, 13, 2, 1, 1, 3424283014399314011, 1798704330962, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (36, 9, 31, 38, NULL, 36, 13, 2, 1, 1, 797745744768005472, 1798704330962, NULL, 4, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (37, 19, 41, 40, NULL, 41, 14, 3, 0, 1, 4928761478864641621, 1798704330995, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (38, 23, 45, 52, NULL, 45, 16, 0, 2, 0, -9207202246598301948, 1798704331060, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (40, 23, 47, 46, NULL, 47, 9, 0, 2, 0, -6509338154978729120, 1798704331060, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (41, 22, 47, NULL, NULL, 47, 5, 0, 2, 1, 7402438330105059165, 1798704331060, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (42, 23, 47, 43, NULL, 47, 5, 0, 3, 1, 8489863291862111459, 1798704331060, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (43, 20, 47, 45, NULL, 47, 5, 0, 4, 1, -399752360750797430, 1798704331060, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (44, 20, 47, 42, NULL, 47, 5, 0, 5, 1, 469150543820391069, 1798704331060, NULL, NULL, NULL, NULL, '1', NULL);
INSERT INTO claims VALUES (45, 21, 47, 53, 50, 47, 5, 0, 6, 1, 8967992115057247597, 1798704331060, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (46, 24, 54, NULL, NULL, 41, 14, 1, 1, 1, 7637795405985976024, 1798704331079, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (47, 25, 57, NULL, NULL, 59, 27, 1, 1, 1, -511859631292742994, 1798704332333, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (48, 13, 56, NULL, NULL, 59, 27, 1, 2, 1, -2682939595432930264, 1798704332333, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (49, 18, 56, 58, NULL, 59, 27, 1, 2, 1, 4458088660026139691, 1798704332333, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (50, 25, 69, NULL, NULL, 82, 51, 1, 1, 1, 3030364339176159667, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (51, 13, 123, NULL, NULL, 82, 51, 1, 2, 1, 541457276881523927, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (52, 18, 123, 73, NULL, 82, 51, 1, 2, 1, -1073265902829143454, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (53, 25, 63, NULL, NULL, 113, 28, 1, 1, 1, -4249262582389942233, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (54, 13, 92, NULL, NULL, 113, 28, 1, 2, 1, 3195496895677683570, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (55, 18, 92, 141, NULL, 113, 28, 1, 2, 1, 8290555110031570150, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (56, 13, 129, NULL, NULL, 71, 52, 1, 1, 1, 1734293381729505535, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (57, 18, 129, 66, NULL, 71, 52, 1, 1, 1, -4754092978872239030, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (58, 13, 108, NULL, NULL, 118, 53, 1, 1, 1, 5181995555171391586, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (59, 18, 108, 128, NULL, 118, 53, 1, 1, 1, -232582502384048384, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (60, 13, 134, NULL, NULL, 109, 29, 1, 1, 1, -1627474402449209819, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (61, 18, 134, 115, NULL, 109, 29, 1, 1, 1, 4902985889069374882, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (62, 13, 101, NULL, NULL, 79, 54, 1, 1, 1, -4350445901914040354, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (63, 18, 101, 147, NULL, 79, 54, 1, 1, 1, -519619019786717982, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (64, 13, 98, NULL, NULL, 138, 30, 1, 1, 1, -3797123930314638039, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (65, 18, 98, 104, NULL, 138, 30, 1, 1, 1, 948731867243101633, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (66, 13, 68, NULL, NULL, 106, 55, 1, 1, 1, -5871098517172511115, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (67, 18, 68, 140, NULL, 106, 55, 1, 1, 1, 5992899520888487795, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (68, 14, 68, 61, NULL, 106, 55, 1, 1, 1, 1003430844292417017, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (69, 2, 61, NULL, NULL, 106, 55, 1, 1, 1, 1092671530312463276, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (70, 9, 61, 136, NULL, 106, 55, 1, 1, 1, 111546006900643219, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (71, 17, 61, 21, NULL, 106, 55, 1, 1, 1, 4929493281371436730, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (72, 13, 127, NULL, NULL, 145, 31, 1, 1, 1, 2102037687912724499, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (73, 18, 127, 81, NULL, 145, 31, 1, 1, 1, -528480493104925353, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (74, 13, 97, NULL, NULL, 144, 32, 1, 1, 1, -210128574594378095, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (75, 18, 97, 130, NULL, 144, 32, 1, 1, 1, 8196223358567686934, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (78, 13, 146, NULL, NULL, 131, 33, 1, 1, 1, 6081505137009786844, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (79, 18, 146, 116, NULL, 131, 33, 1, 1, 1, -1715985845333112348, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (80, 13, 112, NULL, NULL, 77, 34, 1, 1, 1, 7231561452156388324, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (81, 18, 112, 148, NULL, 77, 34, 1, 1, 1, -5626016616536189471, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (82, 13, 139, NULL, NULL, 65, 35, 1, 1, 1, -7475610397665918615, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (83, 18, 139, 72, NULL, 65, 35, 1, 1, 1, -2764482018026167938, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (84, 13, 96, NULL, NULL, 121, 36, 1, 1, 1, 5953821606669233473, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (85, 18, 96, 64, NULL, 121, 36, 1, 1, 1, 950767386181504294, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (86, 13, 90, NULL, NULL, 74, 37, 1, 1, 1, -6095001094736877429, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (87, 18, 90, 85, NULL, 74, 37, 1, 1, 1, -3497807890475122066, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (88, 13, 86, NULL, NULL, 132, 38, 1, 1, 1, 4324090819317999543, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (89, 18, 86, 122, NULL, 132, 38, 1, 1, 1, 906233867307973902, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (90, 13, 88, NULL, NULL, 111, 39, 1, 1, 1, -8723051694727711738, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (91, 18, 88, 94, NULL, 111, 39, 1, 1, 1, -6986374156850406598, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (92, 13, 142, NULL, NULL, 114, 40, 1, 1, 1, -2059873542103028505, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (93, 18, 142, 93, NULL, 114, 40, 1, 1, 1, -2328371809401429292, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (94, 13, 84, NULL, NULL, 76, 41, 1, 1, 1, 3457789001837322584, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (95, 18, 84, 87, NULL, 76, 41, 1, 1, 1, 1906256209877685157, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (96, 13, 125, NULL, NULL, 126, 42, 1, 1, 1, 9087002571495342167, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (97, 18, 125, 124, NULL, 126, 42, 1, 1, 1, 4519916871380078187, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (98, 13, 91, NULL, NULL, 102, 43, 1, 1, 1, -8217118606597949151, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (99, 18, 91, 75, NULL, 102, 43, 1, 1, 1, 5557583186013279678, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (100, 13, 100, NULL, NULL, 60, 44, 1, 1, 1, 3504818599292329406, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (101, 18, 100, 70, NULL, 60, 44, 1, 1, 1, 7728092207294195237, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (102, 13, 137, NULL, NULL, 105, 45, 1, 1, 1, 8641958231837249812, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (103, 18, 137, 119, NULL, 105, 45, 1, 1, 1, 1557834231787401307, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (104, 13, 95, NULL, NULL, 99, 46, 1, 1, 1, -8455751984168507078, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (105, 18, 95, 103, NULL, 99, 46, 1, 1, 1, 3756126835714445589, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (106, 13, 89, NULL, NULL, 62, 47, 1, 1, 1, -3661727448857849978, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (107, 18, 89, 135, NULL, 62, 47, 1, 1, 1, 859748402093352085, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (108, 13, 83, NULL, NULL, 120, 48, 1, 1, 1, 5319684931926505171, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (109, 18, 83, 78, NULL, 120, 48, 1, 1, 1, -5972585622500402950, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (110, 13, 133, NULL, NULL, 80, 49, 1, 1, 1, 8094704510852533681, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (111, 18, 133, 143, NULL, 80, 49, 1, 1, 1, -4528627474051844794, 1798704332386, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (112, 13, 150, NULL, NULL, 149, 50, 1, 1, 1, 6108275544872244569, 1798704332413, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (113, 18, 150, 151, NULL, 149, 50, 1, 1, 1, 7303730009922989200, 1798704332413, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (39, 23, 51, 49, NULL, 51, 8, 0, 2, 1, -840403552689823688, 1798704331060, 1798704333399, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (114, 9, 28, 166, NULL, 35, 12, 1, 1, 1, -3527432120289136663, 1798704333639, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (10, 9, 28, 10, NULL, 35, 12, 1, 1, 1, 8316186198667609677, 1798704330962, 1798704333639, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (115, 13, 183, NULL, NULL, 182, 75, 1, 1, 1, -466418476101915557, 1798704334528, 1798704334553, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (116, 18, 183, 181, NULL, 182, 75, 1, 1, 1, 5621649054302806657, 1798704334528, 1798704334553, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (119, 13, 188, NULL, NULL, 186, 76, 1, 1, 1, 3092652653849698526, 1798704335450, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (120, 18, 188, 187, NULL, 186, 76, 1, 1, 1, 8821211734297526466, 1798704335450, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (117, 13, 184, NULL, NULL, 186, 76, 1, 1, 1, -3950048842954028868, 1798704334544, 1798704335450, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (118, 18, 184, 181, NULL, 186, 76, 1, 1, 1, 1324411964119571802, 1798704334544, 1798704335450, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (121, 13, 192, NULL, NULL, 110, 57, 1, 1, 1, -5297254895472582817, 1798704336480, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (122, 18, 192, 191, NULL, 110, 57, 1, 1, 1, 6679639422015744824, 1798704336480, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (77, 18, 67, 117, NULL, 110, 57, 1, 1, 1, 4606781750401139902, 1798704332386, 1798704336480, NULL, NULL, NULL, NULL, NULL);
INSERT INTO claims VALUES (76, 13, 67, NULL, NULL, 110, 57, 1, 1, 1, -1258401849486150547, 1798704332386, 1798704336480, NULL, NULL, NULL, NULL, NULL);
INSERT INTO definitions VALUES ('ontology', 'staff-ont@1.0', 18, -7400830402681174990, 0, 1, '<ONTOLOGY ID="staff-ont" VERSION="1.0">
  <USE-ONTOLOGY ID="base-ontology" VERSION="1.0" PREFIX="b">
  <DEF-CATEGORY NAME="Person">
  <DEF-CATEGORY NAME="Lecturer" ISA="Person">
  <DEF-CONSTANT NAME="Dean" CATEGORY="Person">
  <DEF-RELATION NAME="name">
    <DEF-ARG POS="1" TYPE="Person">
    <DEF-ARG POS="2" TYPE="b.STRING">
  </DEF-RELATION>
  <DEF-RELATION NAME="knows">
    <DEF-ARG POS="1" TYPE="b.INSTANCE">
    <DEF-ARG POS="2" TYPE="b.INSTANCE">
  </DEF-RELATION>
  <DEF-RELATION NAME="hired">
    <DEF-ARG POS="1" TYPE="Person">
    <DEF-ARG POS="2" TYPE="b.DATE">
    <DEF-ARG POS="3" TYPE="b.NUMBER">
    <DEF-ARG POS="4" TYPE="b.TRUTH">
  </DEF-RELATION>
  <DEF-INFERENCE DESCRIPTION="Acquaintance is mutual">
    <INF-IF>
      <RELATION NAME="knows">
        <ARG POS="1" VALUE="a" USAGE="VAR">
        <ARG POS="2" VALUE="b" USAGE="VAR">
      </RELATION>
    </INF-IF>
    <INF-THEN>
      <RELATION NAME="knows">
        <ARG POS="1" VALUE="b" USAGE="VAR">
        <ARG POS="2" VALUE="a" USAGE="VAR">
      </RELATION>
    </INF-THEN>
  </DEF-INFERENCE>
</ONTOLOGY>
');
INSERT INTO definitions VALUES ('context', 'http://127.0.97.3:18740/terms', 20, -3947716230303141086, 0, 1, '{"@context":{"Pot":"http://127.0.97.3:18740/goods#Pot"}}');
INSERT INTO definitions VALUES ('vocabulary', 'http://127.0.97.3:18740/goods#', 22, -218063314828712803, 0, 1, '{"format":1,"description":"","parents":[],"categories":[[0,"",""],[1,"",""]],"relations":[],"rules":[["subcategory","Pot is a subclass of Ware",[1,"x"],[0,"x"]]],"not_applied":[],"axioms":"[[\"Declaration\",[\"Class\",\"<http://127.0.97.3:18740/goods#Pot>\"]],[\"Declaration\",[\"Class\",\"<http://127.0.97.3:18740/goods#Ware>\"]],[\"SubClassOf\",\"<http://127.0.97.3:18740/goods#Pot>\",\"<http://127.0.97.3:18740/goods#Ware>\"]]","arguments":[],"predicates":[[0,"Pot",1],[0,"Ware",1]],"namespaces":["http://127.0.97.3:18740/goods#"]}');
INSERT INTO gists VALUES (13, 3167185964781860988, NULL, 'original', NULL);
INSERT INTO gists VALUES (27, -2735701489309941175, NULL, 'original', NULL);
INSERT INTO gists VALUES (51, 8404666578138213176, NULL, 'original', NULL);
INSERT INTO gists VALUES (28, -1141464071019052489, NULL, 'original', NULL);
INSERT INTO gists VALUES (52, -6622840066161778599, NULL, 'original', NULL);
INSERT INTO gists VALUES (53, 367342770359880440, NULL, 'original', NULL);
INSERT INTO gists VALUES (29, 6065269199615911513, NULL, 'original', NULL);
INSERT INTO gists VALUES (54, 4837848806548532570, NULL, 'original', NULL);
INSERT INTO gists VALUES (30, 827851751412940971, NULL, 'original', NULL);
INSERT INTO gists VALUES (55, 2940704060090961786, NULL, 'original', NULL);
INSERT INTO gists VALUES (31, -9008321420153195547, NULL, 'original', NULL);
INSERT INTO gists VALUES (56, 2940704060090961786, 'http://127.0.97.5:18740/mug', 'copy', 'http://127.0.97.5:18740/mug');
INSERT INTO gists VALUES (32, 233130306656813906, NULL, 'original', NULL);
INSERT INTO gists VALUES (33, 6046071871853814283, NULL, 'original', NULL);
INSERT INTO gists VALUES (34, 7786234096175229509, NULL, 'original', NULL);
INSERT INTO gists VALUES (35, -25567562672002898, NULL, 'original', NULL);
INSERT INTO gists VALUES (36, -382646996202064350, NULL, 'original', NULL);
INSERT INTO gists VALUES (37, -2573174812668597384, NULL, 'original', NULL);
INSERT INTO gists VALUES (38, 5549228587627104438, NULL, 'original', NULL);
INSERT INTO gists VALUES (39, 8446424504765283251, NULL, 'original', NULL);
INSERT INTO gists VALUES (40, 2996242345146339614, NULL, 'original', NULL);
INSERT INTO gists VALUES (41, -4778257631174023298, NULL, 'original', NULL);
INSERT INTO gists VALUES (42, -6905944815399563700, NULL, 'original', NULL);
INSERT INTO gists VALUES (43, 1981692761441161733, NULL, 'original', NULL);
INSERT INTO gists VALUES (44, 7214013580907518517, NULL, 'original', NULL);
INSERT INTO gists VALUES (45, -6384158949952550809, NULL, 'original', NULL);
INSERT INTO gists VALUES (46, -3762760673592663912, NULL, 'original', NULL);
INSERT INTO gists VALUES (47, 9105553229437968544, NULL, 'original', NULL);
INSERT INTO gists VALUES (48, 2989636589288473323, NULL, 'original', NULL);
INSERT INTO gists VALUES (49, 6304355263592443582, NULL, 'original', NULL);
INSERT INTO gists VALUES (50, -165286774264453826, NULL, 'original', NULL);
INSERT INTO gists VALUES (12, -1374104097240584662, NULL, 'original', NULL);
INSERT INTO gists VALUES (76, -8726275003629750450, NULL, 'original', NULL);
INSERT INTO gists VALUES (75, 4431749911464618782, 'http://127.0.97.5:18740/saved/vase.html', 'outdated', NULL);
INSERT INTO gists VALUES (57, 7439719511472879473, NULL, 'original', NULL);
INSERT INTO gists VALUES (58, -4663480899526250103, 'http://127.0.97.5:18740/jug', 'outdated', NULL);
INSERT INTO gists VALUES (79, 8288673722037658039, 'http://127.0.97.4:18740/bowl', 'waiting', 'http://127.0.97.4:18740/bowl');
INSERT INTO guests VALUES (16, 45, 'http://127.0.97.1:18740/old-lee', 'http://127.0.97.1:18740/old-lee');
INSERT INTO guests VALUES (9, 47, 'http://127.0.97.1:18740/kim', 'http://127.0.97.1:18740/kim');
INSERT INTO hosts VALUES (5, 'www.w3.org', NULL, NULL, 0, 0, 0, 0, NULL, 0, 0, NULL, NULL);
INSERT INTO hosts VALUES (1, '127.0.97.1', NULL, NULL, 0, 1798704336232, 0, 0, NULL, 6, 0, NULL, NULL);
INSERT INTO hosts VALUES (8, '127.0.97.5', 'crawler:17109:e43bd3', 1798704352371, 4, 1798704352370, 0, 0, NULL, 25, 0, NULL, NULL);
INSERT INTO hosts VALUES (4, 'schema.org', NULL, NULL, 0, 0, 0, 0, NULL, 0, 0, NULL, NULL);
INSERT INTO hosts VALUES (6, 'ogp.me', NULL, NULL, 0, 2, 0, 0, NULL, 0, 0, NULL, NULL);
INSERT INTO hosts VALUES (2, '127.0.97.2', 'crawler:17109:e43bd3', 1798704352221, 0, 1798704352396, 0, 0, NULL, 6, 0, NULL, NULL);
INSERT INTO hosts VALUES (3, '127.0.97.3', 'crawler:17109:e43bd3', 1798704352733, 1, 1798704336216, 0, 0, NULL, 0, 0, NULL, NULL);
INSERT INTO hosts VALUES (7, '127.0.97.4', 'crawler:17109:e43bd3', 1798704352221, 0, 1798704352398, 0, 0, NULL, 26, 0, NULL, NULL);
INSERT INTO kept VALUES (18, 'eAGlVcFymzAQ/RWPzrJjMNihN7fJJJlpPR2H9GJ8EFjYmhDhCGib6fTfuxIICzCMPb0Bu/v2vafVsvmDskNK0acR2mwClPI8TdL9R4CwfGU7eAhQlpM4HkMsQFsMn39SkbGUq5g1mcLXLWTBq4UtlVBkVKafgQpJI9QDJ5scBY3Zb9UjPHWwqw47Go8jktN9KjRZTt6oSv8O9CQ7zWp2Qc1XGuWFoKJSyDLSA2V7irPqn3JwRrqizKr731Eiu0sRBsUAtXk5Bi9BE5KXnkrja6zyQStxjQoi9lXjY5opslbVNP84njfCxfaiZt+tt9v14eTZXz+tHuB7dcAuducK4UYaYJKuEuYGQzNsanrl6S9grDEXRkmXVEdUOHlaPfvL1Zd7E8K+vU7YOYy5NSjt1uDZJ+3ABN2deHlGyQXS2gPi4Wtl3S19wxYPu0PnPQOickjreQknq5dvn+/XJwHWdFCB00Xw1y/+YwNgZg/aCi3mZYYcKcZjKiiP5ADLi7CjWSTYsboaAVpG7wVhHK5dREcsG70VeUESo59eQQA0ZrFE0bvJwu5MMek7vNZcWnrX9J8cwAfox1IapvYiSQpJPEDEYGRj21HhLo6+cb04YQPH8UonTQFanY0XZZebrnK9AGUkP1AO7WpXIDa9yhW9tbpqrMqGi9Q4/+GK6a6Dh1xxGq60tet1qpZZY/K0q5BRTa/5OztF4X5u0V88ikmS0e0/1v4tiA==', 0);
INSERT INTO kept VALUES (16, 'eAFdUEuuwjAMvArKOqRNKCr0DO8GbRYRuFARkipJn0CIu+N8kCp2tmc8M3b/Iv5qgXQb0vcDmYwPypxgIDS2N3hiNZBrCHNXVVy0rGbHlvGOH9qmrqw+bzUgW0pkIZVTLikuLh621gSr7SUqJOlzkkL9cYwYLkXmPzg/WZMwzuoynR2M0yMvlNHidOp/s+xKliS8TtIck4EDrUJ2iDGMusfrBuJZLr/RRYmu3AXxSJ2tT0zxjar0knf/1jcLKvbJqVpblYcI2hwyuH5tAXdoKcmbbkalPcgP/LJ1lQ==', 0);
INSERT INTO kept VALUES (9, 'eAFdUFtuwyAQvEq03xQMSeTWV+gRDB+oxQkKBgtw1SjK3cMripW/3Z2ZndkdbxDOTsGwg3HkoG2I0v4oDii3F3VNFYdzjMtACGU97vBXj+lAP/tDRy565iBEYiQaRVSgJFqD+nA2OuNOWV3W/pY1afc0ZSyJMvNP+aCdLRjFXZsuXk36vwraaPWm9O859i1HWbxNcjgWA6+MjNUhx7ByzpdxCLiWz+isRZf+lPBMXVwoTPaMKs1atd96ntNdLymrXmRr1l7C0LErQcj2sQ3cJ1MBd7SbpAlKPADuWXUa', 0);
INSERT INTO kept VALUES (5, 'eAGVlE1zgjAQhv9KyqWXCCQEEM7t9NDWHuylIxwyGpQRiRPAfk3/e0MSCmqt9URI9n332c3C7NOqVpxZMbBms8TKy6qm5ZwlFmxf1+xdrhJrVdfb2HEQDm3XjkIbxWgcEtdZ55vESlMZIcMQRCmUoqZiI17WvODLVq1sF8pGemdZeyZFbeSOiSrnpTpDtmt2t4Jl+ZsWmK1GFOr9kMMzHMp4SEJ8lWBOa7bkosMo6YZpX/uBzetGMNGLsME/o9mX4EjlEaygta6kLXeQRy+7FnkmBxVLydGGbnmliLCpdEeLRjPe5xvwdD1JksZ1M6ofiH30wB7EukpnmN5chgf94AzauuSvMnnHRi5gO7yHbh54sRgVTPL3plhj/MZIYBhexuhfwHhV2TeMyuHqWHz4B4sPfe8MyyoXbNHbBSdZkAxS4/1zl6f6tff9BB3ff6Zj2pQQuAGY8B1AUUSAO45JFHshuHt8HkKGuqxjT++IEtu+O5QijFUdx1pypH25ne5Jyelrl40LImXsDH83ZnBD2dbU+oIgo0XF0m+Rx1sK', 0);
INSERT INTO kept VALUES (14, 'eAFdjsEOgjAQRH+FrNeGUjSp9sQneO9yQKgBLZTYTdSQ/rstkph42cxk3s6uXuDm3WQ7UBksCJfGGwSF0BPNinNRyrzITzIvlTjKQ8FnRwgsgta1dx9RrUW0CyJC1bqJzIuSVlma/y37rYXMY/QJYCtWDV0y353dQMlsCb1n88vO8XrMAkJdM4Rn72x699pYbwIElq2q/gC8o0EQ', 0);
INSERT INTO kept VALUES (78, 'eAGFUctSwzAM/JWMuLp5mELAp574Am5xDm6iNKGu3bHdUiaTf8d2AhRmmF48WmklrdbVCLbXCCyBquIwKOuEapADCXCPHz7i0Dt3ZFlW0DLN0+cypax4Ktd51onBcKhrT/G8ghQ18V0niyutnJZ6F9rj3DbOwTMqZ0PRdwXqGY0dtIrFIs2X7NFgN1xi0i6pk5ER/1VyvyiZJ19rWT/GDY1wuNPmS4gSh3AcB5u+/BJPF/HZtQXLYZTQh7oGksCb1Uq2wa2Rw1ZYP4vdsscv20rd7P0prKqohyPnHDaNtwEvLsQsCe9/twWXVw7NwQYWidzN0AYwN975T5My4LnoBifxp/yKIvlmTItH7732HGCdkBYnmEgSo/oTn0mfhw==', 2);
INSERT INTO list_properties VALUES (-2790351003286573576);
INSERT INTO losses VALUES (51, 8, 0, 0, 2);
INSERT INTO losses VALUES (52, 8, 1, 0, 2);
INSERT INTO losses VALUES (27, 7, 0, 1, 0);
INSERT INTO losses VALUES (28, 7, 0, 1, 0);
INSERT INTO losses VALUES (29, 7, 1, 1, 0);
INSERT INTO losses VALUES (30, 7, 1, 1, 0);
INSERT INTO losses VALUES (31, 7, 1, 1, 0);
INSERT INTO losses VALUES (32, 7, 1, 1, 0);
INSERT INTO losses VALUES (33, 7, 1, 1, 0);
INSERT INTO losses VALUES (34, 7, 1, 1, 0);
INSERT INTO losses VALUES (35, 7, 1, 1, 0);
INSERT INTO losses VALUES (36, 7, 1, 1, 0);
INSERT INTO losses VALUES (37, 7, 1, 1, 0);
INSERT INTO losses VALUES (38, 7, 1, 1, 0);
INSERT INTO losses VALUES (39, 7, 1, 1, 0);
INSERT INTO losses VALUES (40, 7, 1, 1, 0);
INSERT INTO losses VALUES (41, 7, 1, 1, 0);
INSERT INTO losses VALUES (42, 7, 1, 1, 0);
INSERT INTO losses VALUES (43, 7, 1, 1, 0);
INSERT INTO losses VALUES (44, 7, 1, 1, 0);
INSERT INTO losses VALUES (45, 7, 1, 1, 0);
INSERT INTO losses VALUES (46, 7, 1, 1, 0);
INSERT INTO losses VALUES (47, 7, 1, 1, 0);
INSERT INTO losses VALUES (48, 7, 1, 1, 0);
INSERT INTO losses VALUES (49, 7, 1, 1, 0);
INSERT INTO losses VALUES (50, 7, 1, 1, 0);
INSERT INTO marks VALUES (1, -6119478581080331641, 1);
INSERT INTO marks VALUES (1, -6728327688883084631, 1);
INSERT INTO marks VALUES (2, -4614985135129788516, 2);
INSERT INTO marks VALUES (2, 2133955088985967946, 2);
INSERT INTO marks VALUES (1, -6515946583235215888, -6515946583235215888);
INSERT INTO marks VALUES (1, -7826370700609038404, -7826370700609038404);
INSERT INTO marks VALUES (1, 8731678197351486826, 8731678197351486826);
INSERT INTO marks VALUES (2, 9035051515276928028, 9035051515276928028);
INSERT INTO marks VALUES (2, -16285453775261676, 12);
INSERT INTO marks VALUES (2, -3397378246270125241, 12);
INSERT INTO marks VALUES (2, -1970711489451281740, 12);
INSERT INTO marks VALUES (2, -477479339766816205, 12);
INSERT INTO marks VALUES (2, 31360282939447432, 12);
INSERT INTO marks VALUES (2, 2205846361568807897, 12);
INSERT INTO marks VALUES (2, 5675329710130497196, 12);
INSERT INTO marks VALUES (2, 5767052113501063654, 12);
INSERT INTO marks VALUES (2, 6671057065323539317, 12);
INSERT INTO marks VALUES (2, 4704113642700638631, 4704113642700638631);
INSERT INTO marks VALUES (2, 2869112836780796719, 13);
INSERT INTO marks VALUES (2, -1208852267134669698, 13);
INSERT INTO marks VALUES (2, 7738199656733720922, 13);
INSERT INTO marks VALUES (1, -6929336057454698018, -6929336057454698018);
INSERT INTO marks VALUES (1, -977671856359339675, 5);
INSERT INTO marks VALUES (1, -8049795744666988123, 5);
INSERT INTO marks VALUES (1, -3771378034889061741, -3771378034889061741);
INSERT INTO marks VALUES (1, -6340329480775724555, 8);
INSERT INTO marks VALUES (1, -7535333672555091202, 8);
INSERT INTO marks VALUES (1, -6493165592408363139, -6493165592408363139);
INSERT INTO marks VALUES (1, -461663882184626384, 9);
INSERT INTO marks VALUES (1, -5303021505188963505, 9);
INSERT INTO marks VALUES (2, -8860378201375342190, -8860378201375342190);
INSERT INTO marks VALUES (2, 5353122228494083765, 14);
INSERT INTO marks VALUES (2, -2164813695536192860, 14);
INSERT INTO marks VALUES (2, 4299251763187354778, 4299251763187354778);
INSERT INTO marks VALUES (2, -5577948118477856777, 15);
INSERT INTO marks VALUES (2, -7603886416317783231, 15);
INSERT INTO marks VALUES (1, -5092192955606441580, -5092192955606441580);
INSERT INTO marks VALUES (1, 6474858619113242078, 16);
INSERT INTO marks VALUES (1, -1004569473694072949, 16);
INSERT INTO marks VALUES (7, 990944481594397040, 23);
INSERT INTO marks VALUES (7, 4549611684832846433, 23);
INSERT INTO marks VALUES (8, -6501165825073972969, 24);
INSERT INTO marks VALUES (8, 8818437213245192302, 24);
INSERT INTO marks VALUES (7, 847445577957399679, 847445577957399679);
INSERT INTO marks VALUES (7, -3652416966980481682, 27);
INSERT INTO marks VALUES (7, -4728400334834700050, 27);
INSERT INTO marks VALUES (7, 7232900439109493795, 7232900439109493795);
INSERT INTO marks VALUES (7, -912182380347538597, 28);
INSERT INTO marks VALUES (7, -2434435238925770437, 28);
INSERT INTO marks VALUES (7, -4774862847392394036, -4774862847392394036);
INSERT INTO marks VALUES (7, 2319985420939917153, 29);
INSERT INTO marks VALUES (7, -4097058129352061275, 29);
INSERT INTO marks VALUES (7, -4142215717829467468, -4142215717829467468);
INSERT INTO marks VALUES (7, 4234478158802925493, 30);
INSERT INTO marks VALUES (7, 7646501403218922546, 30);
INSERT INTO marks VALUES (7, 506160691165257548, 506160691165257548);
INSERT INTO marks VALUES (7, 890903289934340705, 31);
INSERT INTO marks VALUES (7, -7524345310277494532, 31);
INSERT INTO marks VALUES (7, -6479153635119672421, -6479153635119672421);
INSERT INTO marks VALUES (7, 988228705348230507, 32);
INSERT INTO marks VALUES (7, -464661777901025513, 32);
INSERT INTO marks VALUES (7, -201988756755470909, -201988756755470909);
INSERT INTO marks VALUES (7, -6312035687489645822, 33);
INSERT INTO marks VALUES (7, -1566336363029017647, 33);
INSERT INTO marks VALUES (7, 6099006708039255304, 6099006708039255304);
INSERT INTO marks VALUES (7, -3249404858909154406, 34);
INSERT INTO marks VALUES (7, 999267379870391639, 34);
INSERT INTO marks VALUES (7, 5351004667726185877, 5351004667726185877);
INSERT INTO marks VALUES (7, 6458806988858010743, 35);
INSERT INTO marks VALUES (7, -8755581360647395099, 35);
INSERT INTO marks VALUES (7, 466100254927564155, 466100254927564155);
INSERT INTO marks VALUES (7, -3978014848123737569, 36);
INSERT INTO marks VALUES (7, 917507660885549194, 36);
INSERT INTO marks VALUES (7, 220656155165976816, 220656155165976816);
INSERT INTO marks VALUES (7, 8417984772492793330, 37);
INSERT INTO marks VALUES (7, -2876410027992727565, 37);
INSERT INTO marks VALUES (7, -7172982984619490222, -7172982984619490222);
INSERT INTO marks VALUES (7, -1710371610645360820, 38);
INSERT INTO marks VALUES (7, -3392413309678357347, 38);
INSERT INTO marks VALUES (7, -9093223465454072628, -9093223465454072628);
INSERT INTO marks VALUES (7, -4554883349823160452, 39);
INSERT INTO marks VALUES (7, -5003873284511593104, 39);
INSERT INTO marks VALUES (7, 8734639006695167175, 8734639006695167175);
INSERT INTO marks VALUES (7, 3328077188386835694, 40);
INSERT INTO marks VALUES (7, 2529806697860312084, 40);
INSERT INTO marks VALUES (7, 4977816958290403520, 4977816958290403520);
INSERT INTO marks VALUES (7, -3474461542588491598, 41);
INSERT INTO marks VALUES (7, 3348568718230302419, 41);
INSERT INTO marks VALUES (7, -5048419668291440814, -5048419668291440814);
INSERT INTO marks VALUES (7, 6569849761215971469, 42);
INSERT INTO marks VALUES (7, 6896513699555198253, 42);
INSERT INTO marks VALUES (7, -1807863437991138772, -1807863437991138772);
INSERT INTO marks VALUES (7, -5234258581690689033, 43);
INSERT INTO marks VALUES (7, -5272322278210720611, 43);
INSERT INTO marks VALUES (7, -2321245591067316691, -2321245591067316691);
INSERT INTO marks VALUES (7, -5962781663546651063, 44);
INSERT INTO marks VALUES (7, 2034321493388619094, 44);
INSERT INTO marks VALUES (7, 6857938867312516141, 6857938867312516141);
INSERT INTO marks VALUES (7, 5735506515387392151, 45);
INSERT INTO marks VALUES (7, -7600784180411012672, 45);
INSERT INTO marks VALUES (7, 456113665563960596, 456113665563960596);
INSERT INTO marks VALUES (7, 5075640235531503452, 46);
INSERT INTO marks VALUES (7, 6406641877009100040, 46);
INSERT INTO marks VALUES (7, -7590056867322269661, -7590056867322269661);
INSERT INTO marks VALUES (7, 5525220823823147621, 47);
INSERT INTO marks VALUES (7, 5847488749582055687, 47);
INSERT INTO marks VALUES (7, 9218324316574776016, 9218324316574776016);
INSERT INTO marks VALUES (7, 5027872832435185440, 48);
INSERT INTO marks VALUES (7, 4751555187132336428, 48);
INSERT INTO marks VALUES (7, 5068258179377439326, 5068258179377439326);
INSERT INTO marks VALUES (7, -1781968703861054924, 49);
INSERT INTO marks VALUES (7, 6137649711061569792, 49);
INSERT INTO marks VALUES (8, 1400014628431974918, 1400014628431974918);
INSERT INTO marks VALUES (8, 2500133010418424398, 51);
INSERT INTO marks VALUES (8, -4059211026917826940, 51);
INSERT INTO marks VALUES (8, 8773324915278057987, 8773324915278057987);
INSERT INTO marks VALUES (8, 7744665359167731599, 52);
INSERT INTO marks VALUES (8, -4472125520109799671, 52);
INSERT INTO marks VALUES (8, -7416195610693693084, -7416195610693693084);
INSERT INTO marks VALUES (8, 176621388809165424, 53);
INSERT INTO marks VALUES (8, -8687527712318784857, 53);
INSERT INTO marks VALUES (8, 6030404903789903162, 6030404903789903162);
INSERT INTO marks VALUES (8, -8005147496198972113, 54);
INSERT INTO marks VALUES (8, 1429567484974399360, 54);
INSERT INTO marks VALUES (8, 6152639380742495274, 6152639380742495274);
INSERT INTO marks VALUES (8, 7898747990353386358, 55);
INSERT INTO marks VALUES (8, -9168413171781733614, 55);
INSERT INTO marks VALUES (8, 3696428181015434386, 55);
INSERT INTO marks VALUES (8, -6740265706502674178, -6740265706502674178);
INSERT INTO marks VALUES (8, 8096232555516652043, 8096232555516652043);
INSERT INTO marks VALUES (8, 7150125373408568005, 57);
INSERT INTO marks VALUES (8, 5586121314371956457, 57);
INSERT INTO marks VALUES (8, 588183708057224797, 588183708057224797);
INSERT INTO marks VALUES (8, -6018337891422549488, -6018337891422549488);
INSERT INTO marks VALUES (8, 1777879659852027804, 59);
INSERT INTO marks VALUES (8, -3822637690115643714, 59);
INSERT INTO marks VALUES (8, -728859627901039863, -728859627901039863);
INSERT INTO marks VALUES (8, 4431613343293461089, 60);
INSERT INTO marks VALUES (8, 5331320236807668906, 60);
INSERT INTO marks VALUES (8, 9157677893013376885, 9157677893013376885);
INSERT INTO marks VALUES (8, 7354791380953631127, 61);
INSERT INTO marks VALUES (8, -733782756093452696, 61);
INSERT INTO marks VALUES (8, -7636436984001588929, -7636436984001588929);
INSERT INTO marks VALUES (8, -1276408182174101165, 62);
INSERT INTO marks VALUES (8, -4850363822069039898, 62);
INSERT INTO marks VALUES (8, 8916849211515654672, 8916849211515654672);
INSERT INTO marks VALUES (8, 4788211923815587734, 63);
INSERT INTO marks VALUES (8, -6042241284594954058, 63);
INSERT INTO marks VALUES (8, 2229375918232098179, 2229375918232098179);
INSERT INTO marks VALUES (8, -9215669164358321232, 64);
INSERT INTO marks VALUES (8, -134741545899891991, 64);
INSERT INTO marks VALUES (8, 8447751076641884107, 8447751076641884107);
INSERT INTO marks VALUES (8, -3442045254380501656, 65);
INSERT INTO marks VALUES (8, 5434328882558997881, 65);
INSERT INTO marks VALUES (8, 454057937835849374, 454057937835849374);
INSERT INTO marks VALUES (8, 390372601590293339, 66);
INSERT INTO marks VALUES (8, -489010936514002505, 66);
INSERT INTO marks VALUES (8, -8932590749567180708, -8932590749567180708);
INSERT INTO marks VALUES (8, -3486489806003479653, 67);
INSERT INTO marks VALUES (8, 5601831278203591395, 67);
INSERT INTO marks VALUES (8, 215739578633738732, 215739578633738732);
INSERT INTO marks VALUES (8, 6311250225121807370, 68);
INSERT INTO marks VALUES (8, 3378534148165556015, 68);
INSERT INTO marks VALUES (8, -1240867890259007283, -1240867890259007283);
INSERT INTO marks VALUES (8, -6907932279483409840, 69);
INSERT INTO marks VALUES (8, 4508830497347227634, 69);
INSERT INTO marks VALUES (8, -3842432894442311825, -3842432894442311825);
INSERT INTO marks VALUES (8, 5567362926694924621, 70);
INSERT INTO marks VALUES (8, -2137779796937033184, 70);
INSERT INTO marks VALUES (8, 8483929873204578018, 8483929873204578018);
INSERT INTO marks VALUES (8, 5629920776837189212, 71);
INSERT INTO marks VALUES (8, 6105612167057150620, 71);
INSERT INTO marks VALUES (8, 5051762924466493550, 5051762924466493550);
INSERT INTO marks VALUES (8, 7549764891616989232, 72);
INSERT INTO marks VALUES (8, -4604886503285006580, 72);
INSERT INTO marks VALUES (8, -6953379369084294658, -6953379369084294658);
INSERT INTO marks VALUES (8, 6176739711849195877, 73);
INSERT INTO marks VALUES (8, 426750869939569700, 73);
INSERT INTO marks VALUES (8, 9217358079544923092, 9217358079544923092);
INSERT INTO marks VALUES (8, -4341080882361508518, 74);
INSERT INTO marks VALUES (8, -2357626026129804284, 74);
INSERT INTO marks VALUES (7, 2069291258075127284, 2069291258075127284);
INSERT INTO marks VALUES (7, 3001032167440850689, 50);
INSERT INTO marks VALUES (7, 396393707854488376, 50);
INSERT INTO marks VALUES (2, -1453320401398500496, -1453320401398500496);
INSERT INTO marks VALUES (2, -5335660323353861409, 78);
INSERT INTO marks VALUES (2, -5914709822565375753, 78);
INSERT INTO marks VALUES (7, 4288911205649362858, 4288911205649362858);
INSERT INTO marks VALUES (7, -4261985949555376969, 79);
INSERT INTO marks VALUES (7, 4270118086271926697, 79);
INSERT INTO meta VALUES ('erased', '0');
INSERT INTO meta VALUES ('upgraded', '1');
INSERT INTO meta VALUES ('expose-format', '2');
INSERT INTO meta VALUES ('max_repeats', '100');
INSERT INTO meta VALUES ('schedule', 'Refresh(every=86400.0, min=3600.0, max=2592000.0, cron=None)');
INSERT INTO meta VALUES ('ontologies', '1974583714311418196');
INSERT INTO meta VALUES ('mirrored', '[]');
INSERT INTO meta VALUES ('library', '-8313620956886683966');
INSERT INTO meta VALUES ('standing prices', '1798704335462');
INSERT INTO meta VALUES ('seeds', '1798704352193');
INSERT INTO meta VALUES ('scope', '7668472597067980669');
INSERT INTO meta VALUES ('revision', '1798704352763');
INSERT INTO needs VALUES (16, 'ontology', 'staff-ont@1.0', 'http://127.0.97.3:18740/staff', -7400830402681174990);
INSERT INTO needs VALUES (9, 'ontology', 'staff-ont@1.0', 'http://127.0.97.3:18740/staff', -7400830402681174990);
INSERT INTO needs VALUES (5, 'ontology', 'staff-ont@1.0', 'http://127.0.97.3:18740/staff', -7400830402681174990);
INSERT INTO needs VALUES (14, 'context', 'http://127.0.97.3:18740/terms', 'http://127.0.97.3:18740/terms', -3947716230303141086);
INSERT INTO needs VALUES (78, 'ontology', 'events-ont@1.0', 'http://127.0.97.3:18740/events', 0);
INSERT INTO needs VALUES (78, 'context', 'http://127.0.97.3:18740/fair-terms', 'http://127.0.97.3:18740/fair-terms', 0);
INSERT INTO outbox VALUES (3, 'prices', '{"id": "deb6ad12-9278-4617-ac7c-980ec334df1d", "query": "prices", "at": "2026-12-31T08:05:33.732Z", "new": [{"price": "19.50"}], "lost": [{"price": "24.00"}]}');
INSERT INTO predicates VALUES (1, -7549177069995972782, 'https://schema.org/', 'https://schema.org/Recipe', 1);
INSERT INTO predicates VALUES (2, -7113974616202519732, 'https://schema.org/', 'https://schema.org/Offer', 1);
INSERT INTO predicates VALUES (3, -5479933016735739560, 'https://schema.org/', 'https://schema.org/HowToStep', 1);
INSERT INTO predicates VALUES (4, -4436927949797119981, 'http://www.w3.org/1999/02/22-rdf-syntax-ns#', 'http://www.w3.org/1999/02/22-rdf-syntax-ns#first', 2);
INSERT INTO predicates VALUES (5, -3614975420845562201, 'https://schema.org/', 'https://schema.org/releaseDate', 2);
INSERT INTO predicates VALUES (6, -2994842283763463642, 'https://schema.org/', 'https://schema.org/yield', 2);
INSERT INTO predicates VALUES (7, -2790351003286573576, 'https://schema.org/', 'https://schema.org/step', 2);
INSERT INTO predicates VALUES (8, -1906372241324454408, 'https://schema.org/', 'https://schema.org/recipeIngredient', 2);
INSERT INTO predicates VALUES (9, -891769507456376916, 'https://schema.org/', 'https://schema.org/price', 2);
INSERT INTO predicates VALUES (10, -837741695902069114, 'http://www.w3.org/1999/02/22-rdf-syntax-ns#', 'http://www.w3.org/1999/02/22-rdf-syntax-ns#rest', 2);
INSERT INTO predicates VALUES (11, 2239610839832425281, 'https://schema.org/', 'https://schema.org/totalTime', 2);
INSERT INTO predicates VALUES (12, 3160246721039249176, 'https://schema.org/', 'https://schema.org/text', 2);
INSERT INTO predicates VALUES (13, 4461580316841857457, 'https://schema.org/', 'https://schema.org/Product', 1);
INSERT INTO predicates VALUES (14, 6456973702360916563, 'https://schema.org/', 'https://schema.org/offers', 2);
INSERT INTO predicates VALUES (15, 6583670337470607501, 'https://schema.org/', 'https://schema.org/HowTo', 1);
INSERT INTO predicates VALUES (16, 6687703621537195715, 'https://schema.org/', 'https://schema.org/color', 2);
INSERT INTO predicates VALUES (17, 6858839962545723039, 'https://schema.org/', 'https://schema.org/priceCurrency', 2);
INSERT INTO predicates VALUES (18, 8535857440031904073, 'https://schema.org/', 'https://schema.org/name', 2);
INSERT INTO predicates VALUES (19, 5461539917452336816, 'http://ogp.me/ns#', 'http://ogp.me/ns#title', 2);
INSERT INTO predicates VALUES (20, -3756138454229792264, 'staff-ont@1.0', 'knows', 2);
INSERT INTO predicates VALUES (21, -3513437688204389782, 'staff-ont@1.0', 'hired', 4);
INSERT INTO predicates VALUES (22, 5449009770133076028, 'staff-ont@1.0', 'Lecturer', 1);
INSERT INTO predicates VALUES (23, 6889038475625185155, 'staff-ont@1.0', 'name', 2);
INSERT INTO predicates VALUES (24, -875789863971223130, 'http://127.0.97.3:18740/goods#', 'http://127.0.97.3:18740/goods#Pot', 1);
INSERT INTO predicates VALUES (25, 42874773160082995, 'https://schema.org/', 'https://schema.org/WebSite', 1);
INSERT INTO problems VALUES (15, 'jsonld', 1, 0, 'error', 'bad-json', 'the JSON-LD is not valid JSON: Expecting '':'' delimiter', '');
INSERT INTO problems VALUES (5, 'shoe', 2, 29, 'error', 'unknown-name', '"staff-ont@1.0" does not define "Lectuer"; did you mean "Lecturer"?', '');
INSERT INTO problems VALUES (8, 'visit', 0, 0, 'warning', 'gone', 'the server answered 410', '');
INSERT INTO problems VALUES (11, 'visit', 0, 0, 'warning', 'gone', 'the server answered 404', '');
INSERT INTO problems VALUES (27, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (51, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (53, 'visit', 0, 0, 'error', 'soft-404', 'the answer is a success, but it says "Not found", so it is taken for no page', '');
INSERT INTO problems VALUES (54, 'visit', 0, 0, 'error', 'error-page', 'the answer (200) is an error page: it says "database error"', '');
INSERT INTO problems VALUES (52, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (28, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (29, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (30, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (31, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (32, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (33, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (34, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (35, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (36, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (37, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (38, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (39, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (40, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (41, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (42, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (43, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (44, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (45, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (46, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (47, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (48, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (49, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (50, 'visit', 0, 0, 'warning', 'withdrawal-held', 'it no longer makes claims of its own, but its whole site may be at fault: they stand until a later visit confirms it', '');
INSERT INTO problems VALUES (78, 'shoe', 1, 46, 'warning', 'missing-ontology', 'the ontology "events-ont@1.0" is not at hand; what rests on it waits', '');
INSERT INTO problems VALUES (78, 'jsonld', 2, 0, 'warning', 'missing-context', 'the JSON-LD waits for its context http://127.0.97.3:18740/fair-terms', '');
INSERT INTO requests VALUES (18, 'ontology', 'staff-ont@1.0', 'http://127.0.97.3:18740/staff', 0, 1);
INSERT INTO requests VALUES (20, 'context', 'http://127.0.97.3:18740/terms', 'http://127.0.97.3:18740/terms', 0, 1);
INSERT INTO requests VALUES (22, 'vocabulary', 'http://127.0.97.3:18740/goods#', 'http://127.0.97.3:18740/goods', 0, 1);
INSERT INTO requests VALUES (19, 'vocabulary', 'https://schema.org/', 'https://schema.org/version/latest/schemaorg-current-https.ttl', 0, 1);
INSERT INTO requests VALUES (21, 'vocabulary', 'http://ogp.me/ns#', 'http://ogp.me/ns', 0, 1);
INSERT INTO requests VALUES (81, 'ontology', 'events-ont@1.0', 'http://127.0.97.3:18740/events', 0, 0);
INSERT INTO requests VALUES (82, 'context', 'http://127.0.97.3:18740/fair-terms', 'http://127.0.97.3:18740/fair-terms', 0, 0);
INSERT INTO robots VALUES ('http://127.0.97.1:18740/robots.txt', '127.0.97.1', 'User-agent: *
Disallow: /private/', NULL, NULL, 0, 1798790736197);
INSERT INTO robots VALUES ('http://127.0.97.2:18740/robots.txt', '127.0.97.2', '', NULL, NULL, 0, 1798790736200);
INSERT INTO robots VALUES ('http://127.0.97.3:18740/robots.txt', '127.0.97.3', '', NULL, NULL, 0, 1798790736200);
INSERT INTO robots VALUES ('http://127.0.97.5:18740/robots.txt', '127.0.97.5', '', NULL, NULL, 0, 1798790736201);
INSERT INTO robots VALUES ('http://127.0.97.4:18740/robots.txt', '127.0.97.4', '', NULL, NULL, 0, 1798790736201);
INSERT INTO seeds VALUES ('http://127.0.97.4:18740/', 0);
INSERT INTO seeds VALUES ('http://127.0.97.5:18740/', 0);
INSERT INTO seeds VALUES ('http://127.0.97.1:18740/', 1);
INSERT INTO seeds VALUES ('http://127.0.97.2:18740/', 1);
INSERT INTO seeds VALUES ('http://127.0.97.2:18740/fair', 0);
INSERT INTO seeds VALUES ('http://127.0.97.4:18740/bowl-copy', 0);
INSERT INTO shapes VALUES (1, '/', 1, 0, 0, 0, 0, 0);
INSERT INTO shapes VALUES (2, '/', 1, 0, 0, 0, 0, 0);
INSERT INTO shapes VALUES (1, '/*', 5, 1, 0, 0, 0, 0);
INSERT INTO shapes VALUES (7, '/', 1, 0, 0, 0, 0, 0);
INSERT INTO shapes VALUES (8, '/', 1, 0, 0, 0, 0, 0);
INSERT INTO shapes VALUES (8, '/*', 22, 0, 0, 0, 0, 0);
INSERT INTO shapes VALUES (7, '/#', 24, 0, 0, 0, 0, 0);
INSERT INTO shapes VALUES (2, '/*', 5, 0, 0, 0, 0, 0);
INSERT INTO shapes VALUES (7, '/*', 1, 0, 0, 0, 0, 0);
INSERT INTO standing_answers VALUES ('prices', -2819026857437121466, '{"price": 7.5}');
INSERT INTO standing_answers VALUES ('prices', 6267602953719135418, '{"price": "6.00"}');
INSERT INTO standing_answers VALUES ('prices', -5237761211538582951, '{"price": "19.50"}');
INSERT INTO terms VALUES (1, -8531561581375682538, 2, 'Pour', NULL, NULL);
INSERT INTO terms VALUES (2, -8270356702152073063, 2, '[[1,null,"https://schema.org/Date",""]]', NULL, NULL);
INSERT INTO terms VALUES (3, -7878607901569355511, 2, 'Fish &amp; chips', NULL, NULL);
INSERT INTO terms VALUES (4, -7470983667663770946, 2, '£7.50', NULL, NULL);
INSERT INTO terms VALUES (5, -7300781179176208039, 2, 'blue', NULL, NULL);
INSERT INTO terms VALUES (6, -6256276222104500510, 2, 'green', NULL, NULL);
INSERT INTO terms VALUES (7, -6073476241042657311, 0, 'http://127.0.97.2:18740/kettle#it', NULL, NULL);
INSERT INTO terms VALUES (8, -5985335478728442840, 1, '_:l4hKQrSyCfM', NULL, NULL);
INSERT INTO terms VALUES (9, -5696873997289163971, 2, 'Boil', NULL, NULL);
INSERT INTO terms VALUES (10, -4944272373709769788, 2, '24.00', 3, 24);
INSERT INTO terms VALUES (11, -4714265539101060361, 1, '_:9pNM4D6DbR4', NULL, NULL);
INSERT INTO terms VALUES (12, -4335305657360043488, 1, '_:hTWZmxayraY', NULL, NULL);
INSERT INTO terms VALUES (13, -4006557738489538142, 2, '[[1,"2.5E0","http://www.w3.org/2001/XMLSchema#double",""]]', NULL, NULL);
INSERT INTO terms VALUES (14, -3070311890909774120, 1, '_:7OhLMxiyX1Q', NULL, NULL);
INSERT INTO terms VALUES (15, -2482434761311286527, 2, '½ tsp salt', NULL, NULL);
INSERT INTO terms VALUES (16, -1862562224971589401, 2, 'red', NULL, NULL);
INSERT INTO terms VALUES (17, -1544553893940371670, 4, '2024-03-01', 4, 1709251200);
INSERT INTO terms VALUES (18, -1205991707892233047, 2, 'Fill', NULL, NULL);
INSERT INTO terms VALUES (19, 485602198127289408, 2, 'Wasserkessel', NULL, NULL);
INSERT INTO terms VALUES (20, 638849782235672285, 0, 'http://www.w3.org/1999/02/22-rdf-syntax-ns#nil', NULL, NULL);
INSERT INTO terms VALUES (21, 642357472711301277, 2, 'GBP', NULL, NULL);
INSERT INTO terms VALUES (22, 1453213053548043298, 2, 'Kettle & lid', NULL, NULL);
INSERT INTO terms VALUES (23, 1788289926665299350, 1, '_:Ul2X3i8lEq8', NULL, NULL);
INSERT INTO terms VALUES (24, 2230235641239424727, 2, '[[1,null,"","de"]]', NULL, NULL);
INSERT INTO terms VALUES (25, 2301437564479981386, 3, '2.5', 3, 2.5);
INSERT INTO terms VALUES (26, 2318016511028454824, 1, '_:wArVTfd0xWo', NULL, NULL);
INSERT INTO terms VALUES (27, 2337593669131748131, 2, '2 potatoes', NULL, NULL);
INSERT INTO terms VALUES (28, 2678796528419010439, 1, '_:4aWotHCdDFA', NULL, NULL);
INSERT INTO terms VALUES (29, 2721791106888516151, 1, '_:oX2mRDV9MWk', NULL, NULL);
INSERT INTO terms VALUES (30, 2757712555945427104, 2, '[[1,null,"http://www.w3.org/2001/XMLSchema#duration",""]]', NULL, NULL);
INSERT INTO terms VALUES (31, 3452185365275003331, 1, '_:xJZwp5YAt8E', NULL, NULL);
INSERT INTO terms VALUES (32, 4886064169318873759, 1, '_:qMdFHPSDl4c', NULL, NULL);
INSERT INTO terms VALUES (33, 4914509635710464756, 2, '1 cod', NULL, NULL);
INSERT INTO terms VALUES (34, 5954877129201105552, 2, 'PT45M', 3, 2700);
INSERT INTO terms VALUES (35, 6290029125602956237, 0, 'http://127.0.97.2:18740/kettle', NULL, NULL);
INSERT INTO terms VALUES (36, 6462034288791369027, 0, 'http://127.0.97.2:18740/menu', NULL, NULL);
INSERT INTO terms VALUES (37, 7735796262873457287, 2, 'Kettle &amp; lid', NULL, NULL);
INSERT INTO terms VALUES (38, 8158653912734357076, 3, '7.5', 3, 7.5);
INSERT INTO terms VALUES (39, 8260588846748695083, 2, 'Fish & chips', NULL, NULL);
INSERT INTO terms VALUES (40, -8387097594892501714, 2, 'A pot', NULL, NULL);
INSERT INTO terms VALUES (41, -4196139827358858121, 0, 'http://127.0.97.2:18740/pot', NULL, NULL);
INSERT INTO terms VALUES (42, -8469169006336705307, 0, '!staff-ont.Dean', NULL, NULL);
INSERT INTO terms VALUES (43, -8362124080974084344, 2, 'Kim O''Núñez', NULL, NULL);
INSERT INTO terms VALUES (44, -8111307888894576457, 5, 'true', 5, 1);
INSERT INTO terms VALUES (45, -6029433418172680907, 0, 'http://127.0.97.1:18740/old-lee', NULL, NULL);
INSERT INTO terms VALUES (46, -4273373536818271743, 2, 'Kimmy', NULL, NULL);
INSERT INTO terms VALUES (47, -4049565849535286685, 0, 'http://127.0.97.1:18740/kim', NULL, NULL);
INSERT INTO terms VALUES (49, 3506644120379969062, 2, 'Ada', NULL, NULL);
INSERT INTO terms VALUES (50, 4508927976330823366, 2, '[[1,"Sun, 06 Nov 1994 08:49:37 GMT","",""],[2,"2.50","",""],[3,"YES","",""]]', NULL, NULL);
INSERT INTO terms VALUES (51, 5132327889518056409, 0, 'http://127.0.97.1:18740/ada', NULL, NULL);
INSERT INTO terms VALUES (52, 6204775290505160883, 2, 'Lee', NULL, NULL);
INSERT INTO terms VALUES (53, 6293783598821234106, 4, '1994-11-06T08:49:37Z', 4, 784111777);
INSERT INTO terms VALUES (54, -8641623802629664834, 0, 'http://127.0.97.2:18740/pot#it', NULL, NULL);
INSERT INTO terms VALUES (56, -3003566447066156353, 1, '_:qjzU4vJWZbU', NULL, NULL);
INSERT INTO terms VALUES (57, -1752672394900214784, 1, '_:lQWK4rqKRx4', NULL, NULL);
INSERT INTO terms VALUES (58, -365180104375266317, 2, 'Item 1', NULL, NULL);
INSERT INTO terms VALUES (59, 3406521637854105916, 0, 'http://127.0.97.4:18740/1', NULL, NULL);
INSERT INTO terms VALUES (60, -8935848160581902106, 0, 'http://127.0.97.4:18740/18', NULL, NULL);
INSERT INTO terms VALUES (61, -8722099793356658927, 1, '_:MHFiRtIOFk8', NULL, NULL);
INSERT INTO terms VALUES (62, -8512721175815812009, 0, 'http://127.0.97.4:18740/21', NULL, NULL);
INSERT INTO terms VALUES (63, -8305115801526140690, 1, '_:Jw4J5zMkTUc', NULL, NULL);
INSERT INTO terms VALUES (64, -7392577609144032976, 2, 'Item 10', NULL, NULL);
INSERT INTO terms VALUES (65, -7271507447396895005, 0, 'http://127.0.97.4:18740/9', NULL, NULL);
INSERT INTO terms VALUES (66, -7238658531389484819, 2, 'Item plate', NULL, NULL);
INSERT INTO terms VALUES (67, -6265155303016212557, 1, '_:hp8GTVGMaQk', NULL, NULL);
INSERT INTO terms VALUES (68, -5781662182315060390, 1, '_:dy9bRmJoKh8', NULL, NULL);
INSERT INTO terms VALUES (69, -5746122436871879165, 1, '_:Yona9NcQiUI', NULL, NULL);
INSERT INTO terms VALUES (70, -5465445329567749958, 2, 'Item 18', NULL, NULL);
INSERT INTO terms VALUES (71, -5012701107356506682, 0, 'http://127.0.97.5:18740/plate', NULL, NULL);
INSERT INTO terms VALUES (72, -5007305597460575896, 2, 'Item 9', NULL, NULL);
INSERT INTO terms VALUES (73, -4994416978675354170, 2, 'Item cup', NULL, NULL);
INSERT INTO terms VALUES (74, -4913398200393027363, 0, 'http://127.0.97.4:18740/11', NULL, NULL);
INSERT INTO terms VALUES (75, -4893505085021088178, 2, 'Item 17', NULL, NULL);
INSERT INTO terms VALUES (76, -4790088438072217705, 0, 'http://127.0.97.4:18740/15', NULL, NULL);
INSERT INTO terms VALUES (77, -4567511766329324591, 0, 'http://127.0.97.4:18740/8', NULL, NULL);
INSERT INTO terms VALUES (78, -4195711657295836156, 2, 'Item 22', NULL, NULL);
INSERT INTO terms VALUES (79, -4112985769476257376, 0, 'http://127.0.97.5:18740/spoon', NULL, NULL);
INSERT INTO terms VALUES (80, -3958291946791006781, 0, 'http://127.0.97.4:18740/23', NULL, NULL);
INSERT INTO terms VALUES (81, -3947505260280653419, 2, 'Item 5', NULL, NULL);
INSERT INTO terms VALUES (82, -3414546644183941813, 0, 'http://127.0.97.5:18740/cup', NULL, NULL);
INSERT INTO terms VALUES (83, -3412721781181487849, 1, '_:IFv52ehWpmQ', NULL, NULL);
INSERT INTO terms VALUES (84, -3399618907040797706, 1, '_:PuHxyl7BAC8', NULL, NULL);
INSERT INTO terms VALUES (85, -3211058331650314132, 2, 'Item 11', NULL, NULL);
INSERT INTO terms VALUES (86, -2968342673847227935, 1, '_:vydzmiZFNHk', NULL, NULL);
INSERT INTO terms VALUES (87, -2885945191425313227, 2, 'Item 15', NULL, NULL);
INSERT INTO terms VALUES (88, -2767956727340084410, 1, '_:XNqBYU74Mzk', NULL, NULL);
INSERT INTO terms VALUES (89, -2703467741081018812, 1, '_:zKshqSHTtgA', NULL, NULL);
INSERT INTO terms VALUES (90, -1882821686686027725, 1, '_:NIuoEjvqqRM', NULL, NULL);
INSERT INTO terms VALUES (91, -1708429141081618694, 1, '_:Qoy0dxVl56o', NULL, NULL);
INSERT INTO terms VALUES (92, -1599521309455656847, 1, '_:IFWwoqx5ADU', NULL, NULL);
INSERT INTO terms VALUES (93, -1567972980195580721, 2, 'Item 14', NULL, NULL);
INSERT INTO terms VALUES (94, -1318415445907490352, 2, 'Item 13', NULL, NULL);
INSERT INTO terms VALUES (95, -960593234015200971, 1, '_:Ku1meMxJmOc', NULL, NULL);
INSERT INTO terms VALUES (96, -577110755881221557, 1, '_:ZGj5UIZazOo', NULL, NULL);
INSERT INTO terms VALUES (97, -363777863346341734, 1, '_:Mlf0NqAVxss', NULL, NULL);
INSERT INTO terms VALUES (98, -237057317293199048, 1, '_:DBvmmxEOo5w', NULL, NULL);
INSERT INTO terms VALUES (99, -236330169384044974, 0, 'http://127.0.97.4:18740/20', NULL, NULL);
INSERT INTO terms VALUES (100, -179456244274936807, 1, '_:kfqy417Q3HM', NULL, NULL);
INSERT INTO terms VALUES (101, -138764120970776911, 1, '_:gAzR0a4oK8g', NULL, NULL);
INSERT INTO terms VALUES (102, -76138904241047646, 0, 'http://127.0.97.4:18740/17', NULL, NULL);
INSERT INTO terms VALUES (103, 95201902822159078, 2, 'Item 20', NULL, NULL);
INSERT INTO terms VALUES (104, 324961907148587909, 2, 'Item 4', NULL, NULL);
INSERT INTO terms VALUES (105, 605516739968646024, 0, 'http://127.0.97.4:18740/19', NULL, NULL);
INSERT INTO terms VALUES (106, 639068264043015327, 0, 'http://127.0.97.5:18740/mug', NULL, NULL);
INSERT INTO terms VALUES (108, 819523407070612576, 1, '_:Jnf15SBTbts', NULL, NULL);
INSERT INTO terms VALUES (109, 1332280653320939066, 0, 'http://127.0.97.4:18740/3', NULL, NULL);
INSERT INTO terms VALUES (110, 1936723245173961662, 0, 'http://127.0.97.5:18740/jug', NULL, NULL);
INSERT INTO terms VALUES (111, 2222648841086718563, 0, 'http://127.0.97.4:18740/13', NULL, NULL);
INSERT INTO terms VALUES (112, 2587699838662410785, 1, '_:xdAUI0ZZkM8', NULL, NULL);
INSERT INTO terms VALUES (113, 2672330672057427863, 0, 'http://127.0.97.4:18740/2', NULL, NULL);
INSERT INTO terms VALUES (114, 2772270714488629151, 0, 'http://127.0.97.4:18740/14', NULL, NULL);
INSERT INTO terms VALUES (115, 3199658236628376676, 2, 'Item 3', NULL, NULL);
INSERT INTO terms VALUES (116, 3567712383312510395, 2, 'Item 7', NULL, NULL);
INSERT INTO terms VALUES (117, 3682361068221357733, 2, 'Jug', NULL, NULL);
INSERT INTO terms VALUES (118, 3987342551608375591, 0, 'http://127.0.97.5:18740/fork', NULL, NULL);
INSERT INTO terms VALUES (119, 4040945336185463775, 2, 'Item 19', NULL, NULL);
INSERT INTO terms VALUES (120, 4060917134314729753, 0, 'http://127.0.97.4:18740/22', NULL, NULL);
INSERT INTO terms VALUES (121, 4095024285139375357, 0, 'http://127.0.97.4:18740/10', NULL, NULL);
INSERT INTO terms VALUES (122, 4243327458886777627, 2, 'Item 12', NULL, NULL);
INSERT INTO terms VALUES (123, 4550234273151451517, 1, '_:QmmkGj3wkaE', NULL, NULL);
INSERT INTO terms VALUES (124, 4678376379418593620, 2, 'Item 16', NULL, NULL);
INSERT INTO terms VALUES (125, 4803727548063824578, 1, '_:nV0tpa9ugnk', NULL, NULL);
INSERT INTO terms VALUES (126, 4961030152743320478, 0, 'http://127.0.97.4:18740/16', NULL, NULL);
INSERT INTO terms VALUES (127, 5011492224423134409, 1, '_:Xn6VrLr3U28', NULL, NULL);
INSERT INTO terms VALUES (128, 5109904206003345409, 2, 'Item fork', NULL, NULL);
INSERT INTO terms VALUES (129, 5126848235351940616, 1, '_:LT6BvzcxbbE', NULL, NULL);
INSERT INTO terms VALUES (130, 5512184203322482825, 2, 'Item 6', NULL, NULL);
INSERT INTO terms VALUES (131, 5560277314676960248, 0, 'http://127.0.97.4:18740/7', NULL, NULL);
INSERT INTO terms VALUES (132, 5774327357354660109, 0, 'http://127.0.97.4:18740/12', NULL, NULL);
INSERT INTO terms VALUES (133, 6214836278556110455, 1, '_:Sy3EAOh1Im4', NULL, NULL);
INSERT INTO terms VALUES (134, 6484527980373684465, 1, '_:0nhZWrGrKAE', NULL, NULL);
INSERT INTO terms VALUES (135, 6490359293580557364, 2, 'Item 21', NULL, NULL);
INSERT INTO terms VALUES (136, 6566657854820144389, 2, '6.00', 3, 6);
INSERT INTO terms VALUES (137, 6862684252847534455, 1, '_:5wkJzBDfvXU', NULL, NULL);
INSERT INTO terms VALUES (138, 7011098790747737238, 0, 'http://127.0.97.4:18740/4', NULL, NULL);
INSERT INTO terms VALUES (139, 7323919598917436852, 1, '_:CgfblBKQDOo', NULL, NULL);
INSERT INTO terms VALUES (140, 7378408353455373504, 2, 'Mug', NULL, NULL);
INSERT INTO terms VALUES (141, 7860632910337252212, 2, 'Item 2', NULL, NULL);
INSERT INTO terms VALUES (142, 7982722727440802304, 1, '_:exeqkjaMrUU', NULL, NULL);
INSERT INTO terms VALUES (143, 8002687221789561520, 2, 'Item 23', NULL, NULL);
INSERT INTO terms VALUES (144, 8362816090754587861, 0, 'http://127.0.97.4:18740/6', NULL, NULL);
INSERT INTO terms VALUES (145, 8437812885461042571, 0, 'http://127.0.97.4:18740/5', NULL, NULL);
INSERT INTO terms VALUES (146, 8493901046835914517, 1, '_:MHs2XiKbhdo', NULL, NULL);
INSERT INTO terms VALUES (147, 8760187440802482577, 2, 'Item spoon', NULL, NULL);
INSERT INTO terms VALUES (148, 8826837019777120425, 2, 'Item 8', NULL, NULL);
INSERT INTO terms VALUES (149, -4720856987556521884, 0, 'http://127.0.97.4:18740/24', NULL, NULL);
INSERT INTO terms VALUES (150, 2031442696456287460, 1, '_:FBsFEp17NVI', NULL, NULL);
INSERT INTO terms VALUES (151, 2605618180369788975, 2, 'Item 24', NULL, NULL);
INSERT INTO terms VALUES (166, -1309232855207728031, 2, '19.50', 3, 19.5);
INSERT INTO terms VALUES (181, -1437157339552251347, 2, 'Vase', NULL, NULL);
INSERT INTO terms VALUES (182, 373077089265002052, 0, 'http://127.0.97.5:18740/saved/vase-copy.html', NULL, NULL);
INSERT INTO terms VALUES (183, 5555501848827446838, 1, '_:zyxFY0dgzVg', NULL, NULL);
INSERT INTO terms VALUES (184, -6583773901110961359, 1, '_:AmEZheSrZy0', NULL, NULL);
INSERT INTO terms VALUES (186, 2919485488387671784, 0, 'http://127.0.97.5:18740/saved/vase.html', NULL, NULL);
INSERT INTO terms VALUES (187, -3986959249543968694, 2, 'Urn', NULL, NULL);
INSERT INTO terms VALUES (188, 598352713852618408, 1, '_:oaJ4Vydc7Bc', NULL, NULL);
INSERT INTO terms VALUES (191, 2191073718691848892, 2, 'Pitcher', NULL, NULL);
INSERT INTO terms VALUES (192, 8632450377223615361, 1, '_:EwMoRJI9O0w', NULL, NULL);
INSERT INTO urls VALUES (4, 'http://127.0.97.2:18740/sitemap.xml', 'page', 2, 'excluded', 'it was tried in case the site has a sitemap there, and gave none', NULL, NULL, 1, 1, 2, 0, 2, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (3, 'http://127.0.97.1:18740/sitemap.xml', 'page', 1, 'excluded', 'it was tried in case the site has a sitemap there, and gave none', NULL, NULL, 1, 1, 1, 0, 2, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (17, 'http://www.w3.org/1999/02/22-rdf-syntax-ns', 'page', 5, 'excluded', 'nothing in scope.allow covers it', NULL, NULL, 9, 2, 12, 0, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (26, 'http://127.0.97.5:18740/sitemap.xml', 'page', 8, 'excluded', 'it was tried in case the site has a sitemap there, and gave none', NULL, NULL, 1, 1, 24, 0, 2, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (25, 'http://127.0.97.4:18740/sitemap.xml', 'page', 7, 'excluded', 'it was tried in case the site has a sitemap there, and gave none', NULL, NULL, 1, 1, 23, 0, 2, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (1, 'http://127.0.97.1:18740/', 'page', 1, 'done', NULL, NULL, 1798898736203, 0, 0, NULL, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 2259904416692611514, 8924458582585620077, 194400000, 0, 1798704336203, NULL, 1798704336203, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (10, 'http://127.0.97.1:18740/private/pay', 'page', 1, 'barred', 'its robots.txt disallows it', NULL, 1798898736202, 5, 1, 1, 0, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 194400000, 0, NULL, NULL, 1798704336202, 0, NULL, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (2, 'http://127.0.97.2:18740/', 'page', 2, 'done', NULL, NULL, 1798898736207, 0, 0, NULL, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 9136017349303643552, 8014822955913731246, 194400000, 0, 1798704336207, NULL, 1798704336207, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (5, 'http://127.0.97.1:18740/kim', 'page', 1, 'done', NULL, NULL, 1798898736208, 4, 1, 1, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 986423790042547074, -2016228445111238168, 194400000, 0, 1798704336208, 1798704331064, 1798704336208, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (6, 'http://127.0.97.1:18740/old-lee', 'page', 1, 'redirected', NULL, NULL, 1798898736213, 4, 1, 1, 0, 0, 0, 0, 0, 0, NULL, 'http://127.0.97.1:18740/lee', 301, NULL, NULL, NULL, NULL, 194400000, 0, 1798704336213, NULL, 1798704336213, 0, NULL, NULL, 0, 0, 0);
INSERT INTO urls VALUES (7, 'http://127.0.97.1:18740/today', 'page', 1, 'redirected', NULL, NULL, 1798898736218, 4, 1, 1, 0, 0, 0, 0, 0, 0, NULL, 'http://127.0.97.1:18740/kim', 302, NULL, NULL, NULL, NULL, 194400000, 0, 1798704336218, NULL, NULL, 0, NULL, NULL, 0, 1, 0);
INSERT INTO urls VALUES (11, 'http://127.0.97.1:18740/missing', 'page', 1, 'gone', 'the server answered 404', NULL, 1798898736228, 4, 1, 1, 0, 0, 0, 1, 0, 0, NULL, NULL, 404, NULL, NULL, NULL, NULL, 194400000, 0, 1798704336228, NULL, 1798704336228, 0, NULL, NULL, 0, 1, 0);
INSERT INTO urls VALUES (19, 'https://schema.org/version/latest/schemaorg-current-https.ttl', 'vocabulary', 4, 'excluded', 'ontologies.fetch is "in-scope"', NULL, NULL, 1, 1, 75, 1, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (21, 'http://ogp.me/ns', 'vocabulary', 6, 'excluded', 'ontologies.fetch is "in-scope"', NULL, NULL, 5, 2, 14, 1, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (24, 'http://127.0.97.5:18740/', 'page', 8, 'done', NULL, NULL, 1798898736208, 0, 0, NULL, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, -858323268306562724, -3504679321144513265, 194400000, 0, 1798704336208, NULL, 1798704336208, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (50, 'http://127.0.97.4:18740/24', 'page', 7, 'done', NULL, NULL, 1798790736459, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336459, 1798704332418, 1798704336459, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (51, 'http://127.0.97.5:18740/cup', 'page', 8, 'done', NULL, NULL, 1798790736448, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336448, 1798704332394, 1798704336448, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (28, 'http://127.0.97.4:18740/2', 'page', 7, 'done', NULL, NULL, 1798790736450, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336450, 1798704332394, 1798704336450, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (18, 'http://127.0.97.3:18740/staff', 'page', 3, 'done', NULL, NULL, 1798898736207, 5, 2, 5, 1, 0, 0, 0, 0, 0, NULL, NULL, 200, NULL, NULL, -8335989743667041782, 4638595531959355505, 194400000, 0, 1798704336207, NULL, 1798704336207, 0, 2, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (23, 'http://127.0.97.4:18740/', 'page', 7, 'done', NULL, NULL, 1798898736207, 0, 0, NULL, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, -6525013851196454489, -7446970838279822912, 194400000, 0, 1798704336207, NULL, 1798704336207, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (20, 'http://127.0.97.3:18740/terms', 'context', 3, 'done', NULL, NULL, 1798898736212, 5, 2, 14, 1, 0, 0, 0, 0, 0, NULL, NULL, 200, NULL, NULL, -6245526720959788574, 8673571344366366335, 194400000, 0, 1798704336212, NULL, 1798704336212, 0, 2, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (12, 'http://127.0.97.2:18740/kettle', 'page', 2, 'done', NULL, NULL, 1798769136213, 4, 1, 2, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, -7675824949679788425, -2016228445111238168, 64800000, 0, 1798704336213, 1798704333649, 1798704336213, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (13, 'http://127.0.97.2:18740/menu', 'page', 2, 'done', NULL, NULL, 1798898736217, 4, 1, 2, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 439424408201368912, -2016228445111238168, 194400000, 0, 1798704336217, 1798704330973, 1798704336217, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (14, 'http://127.0.97.2:18740/pot', 'page', 2, 'done', NULL, NULL, 1798898736222, 4, 1, 2, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, -4221798551607210858, -2016228445111238168, 194400000, 0, 1798704336222, 1798704331084, 1798704336222, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (8, 'http://127.0.97.1:18740/ada', 'page', 1, 'gone', 'the server answered 410', NULL, 1798769136222, 4, 1, 1, 0, 0, 0, 1, 0, 0, NULL, NULL, 410, NULL, NULL, NULL, NULL, 64800000, 0, 1798704336222, 1798704333414, 1798704336222, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (9, 'http://127.0.97.1:18740/rumours', 'page', 1, 'done', NULL, NULL, 1798898736224, 4, 1, 1, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, -1782507895116667922, -2016228445111238168, 194400000, 0, 1798704336224, 1798704331064, 1798704336224, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (15, 'http://127.0.97.2:18740/broken', 'page', 2, 'done', NULL, NULL, 1798898736225, 4, 1, 2, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 7763293902189547728, -2016228445111238168, 194400000, 0, 1798704336225, NULL, 1798704336225, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (16, 'http://127.0.97.1:18740/lee', 'page', 1, 'done', NULL, NULL, 1798898736233, 4, 1, 6, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, -4264138464824011951, -2016228445111238168, 194400000, 0, 1798704336233, 1798704331064, 1798704336233, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (22, 'http://127.0.97.3:18740/goods', 'vocabulary', 3, 'done', NULL, NULL, 1798898736217, 5, 2, 14, 1, 0, 0, 0, 0, 0, NULL, NULL, 200, NULL, NULL, 8726261853303218606, -3595742306808398896, 194400000, 0, 1798704336217, NULL, 1798704336217, 0, 2, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (27, 'http://127.0.97.4:18740/1', 'page', 7, 'done', NULL, NULL, 1798790736448, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336447, 1798704332357, 1798704336447, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (29, 'http://127.0.97.4:18740/3', 'page', 7, 'done', NULL, NULL, 1798790736452, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336452, 1798704332394, 1798704336452, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (56, 'http://127.0.97.5:18740/mug-copy', 'page', 8, 'done', NULL, NULL, 1798898736233, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 44035855991797904, -2016228445111238168, 194400000, 0, 1798704336233, NULL, 1798704336233, 0, 2, NULL, 0, 1, 1);
INSERT INTO urls VALUES (32, 'http://127.0.97.4:18740/6', 'page', 7, 'done', NULL, NULL, 1798790736455, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336455, 1798704332394, 1798704336455, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (33, 'http://127.0.97.4:18740/7', 'page', 7, 'done', NULL, NULL, 1798790736455, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336455, 1798704332394, 1798704336455, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (34, 'http://127.0.97.4:18740/8', 'page', 7, 'done', NULL, NULL, 1798790736455, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336455, 1798704332394, 1798704336455, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (49, 'http://127.0.97.4:18740/23', 'page', 7, 'done', NULL, NULL, 1798790736459, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336459, 1798704332394, 1798704336459, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (57, 'http://127.0.97.5:18740/jug', 'page', 8, 'done', NULL, NULL, 1798769136454, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, -1657053563873270348, -2016228445111238168, 64800000, 0, 1798704336454, 1798704336487, 1798704336454, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (58, 'http://127.0.97.5:18740/jug-copy', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 129600000, 0, 1798704333398, NULL, 1798704333398, 0, 2, NULL, 0, 1, 1);
INSERT INTO urls VALUES (52, 'http://127.0.97.5:18740/plate', 'page', 8, 'done', NULL, NULL, 1798790736449, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336449, 1798704332394, 1798704336449, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (53, 'http://127.0.97.5:18740/fork', 'page', 8, 'failed', 'the answer is a success, but it says "Not found", so it is taken for no page', NULL, 1798707936452, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 723930104918644728, -2016228445111238168, 129600000, 1, 1798704336452, 1798704332394, 1798704333384, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (30, 'http://127.0.97.4:18740/4', 'page', 7, 'done', NULL, NULL, 1798790736452, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336452, 1798704332394, 1798704336452, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (54, 'http://127.0.97.5:18740/spoon', 'page', 8, 'failed', 'the answer (200) is an error page: it says "database error"', NULL, 1798707936225, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 4910707206478198422, -2016228445111238168, 129600000, 1, 1798704336225, 1798704332394, 1798704333387, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (31, 'http://127.0.97.4:18740/5', 'page', 7, 'done', NULL, NULL, 1798790736452, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336452, 1798704332394, 1798704336452, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (55, 'http://127.0.97.5:18740/mug', 'page', 8, 'done', NULL, NULL, 1798898736228, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 44035855991797904, -2016228445111238168, 194400000, 0, 1798704336228, 1798704332394, 1798704336228, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (75, 'http://127.0.97.5:18740/saved/vase-copy.html', 'page', 8, 'ingested', NULL, NULL, NULL, 0, 0, NULL, 0, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, 1798704334554, 1798704334522, 0, 2, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (76, 'http://127.0.97.5:18740/saved/vase.html', 'page', 8, 'ingested', NULL, NULL, NULL, 0, 0, NULL, 0, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, 1798704335462, 1798704335444, 0, 2, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (35, 'http://127.0.97.4:18740/9', 'page', 7, 'done', NULL, NULL, 1798790736457, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336457, 1798704332394, 1798704336457, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (36, 'http://127.0.97.4:18740/10', 'page', 7, 'done', NULL, NULL, 1798790736457, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336457, 1798704332394, 1798704336457, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (37, 'http://127.0.97.4:18740/11', 'page', 7, 'done', NULL, NULL, 1798790736457, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336457, 1798704332394, 1798704336457, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (38, 'http://127.0.97.4:18740/12', 'page', 7, 'done', NULL, NULL, 1798790736457, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336457, 1798704332394, 1798704336457, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (39, 'http://127.0.97.4:18740/13', 'page', 7, 'done', NULL, NULL, 1798790736458, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336458, 1798704332394, 1798704336458, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (40, 'http://127.0.97.4:18740/14', 'page', 7, 'done', NULL, NULL, 1798790736458, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336458, 1798704332394, 1798704336458, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (41, 'http://127.0.97.4:18740/15', 'page', 7, 'done', NULL, NULL, 1798790736458, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336458, 1798704332394, 1798704336458, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (42, 'http://127.0.97.4:18740/16', 'page', 7, 'done', NULL, NULL, 1798790736458, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336458, 1798704332394, 1798704336458, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (59, 'http://127.0.97.5:18740/a', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 2826305916977603219, -2016228445111238168, 129600000, 0, 1798704333405, NULL, 1798704333405, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (60, 'http://127.0.97.5:18740/b', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 2284536883110245950, -2016228445111238168, 129600000, 0, 1798704333407, NULL, 1798704333407, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (61, 'http://127.0.97.5:18740/c', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, -6619797094657731967, -2016228445111238168, 129600000, 0, 1798704333408, NULL, 1798704333408, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (62, 'http://127.0.97.5:18740/d', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 1643889596048609973, -2016228445111238168, 129600000, 0, 1798704333411, NULL, 1798704333411, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (63, 'http://127.0.97.5:18740/e', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, -6311328659563068426, -2016228445111238168, 129600000, 0, 1798704333414, NULL, 1798704333414, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (64, 'http://127.0.97.5:18740/f', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, -581930835830148134, -2016228445111238168, 129600000, 0, 1798704333416, NULL, 1798704333416, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (65, 'http://127.0.97.5:18740/g', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, -6819491321873434860, -2016228445111238168, 129600000, 0, 1798704333419, NULL, 1798704333419, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (66, 'http://127.0.97.5:18740/h', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 5409642851741626098, -2016228445111238168, 129600000, 0, 1798704333423, NULL, 1798704333423, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (67, 'http://127.0.97.5:18740/i', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 5459303153301086343, -2016228445111238168, 129600000, 0, 1798704333426, NULL, 1798704333426, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (68, 'http://127.0.97.5:18740/j', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, -371169019653926457, -2016228445111238168, 129600000, 0, 1798704333430, NULL, 1798704333430, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (69, 'http://127.0.97.5:18740/k', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, -9087385573909820972, -2016228445111238168, 129600000, 0, 1798704333437, NULL, 1798704333437, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (70, 'http://127.0.97.5:18740/l', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 4269366268780703931, -2016228445111238168, 129600000, 0, 1798704333440, NULL, 1798704333440, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (71, 'http://127.0.97.5:18740/m', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 3065301502820264633, -2016228445111238168, 129600000, 0, 1798704333442, NULL, 1798704333442, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (72, 'http://127.0.97.5:18740/n', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 380074171119163738, -2016228445111238168, 129600000, 0, 1798704333444, NULL, 1798704333444, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (73, 'http://127.0.97.5:18740/o', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 5755252584040713878, -2016228445111238168, 129600000, 0, 1798704333446, NULL, 1798704333446, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (74, 'http://127.0.97.5:18740/p', 'page', 8, 'done', NULL, 2, NULL, 4, 1, 24, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, -8615328493909594502, -2016228445111238168, 129600000, 0, 1798704333448, NULL, 1798704333448, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (43, 'http://127.0.97.4:18740/17', 'page', 7, 'done', NULL, NULL, 1798790736458, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336458, 1798704332394, 1798704336458, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (44, 'http://127.0.97.4:18740/18', 'page', 7, 'done', NULL, NULL, 1798790736458, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336458, 1798704332394, 1798704336458, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (45, 'http://127.0.97.4:18740/19', 'page', 7, 'done', NULL, NULL, 1798790736458, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336458, 1798704332394, 1798704336458, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (46, 'http://127.0.97.4:18740/20', 'page', 7, 'done', NULL, NULL, 1798790736458, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336458, 1798704332394, 1798704336458, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (47, 'http://127.0.97.4:18740/21', 'page', 7, 'done', NULL, NULL, 1798790736458, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336458, 1798704332394, 1798704336458, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (48, 'http://127.0.97.4:18740/22', 'page', 7, 'done', NULL, NULL, 1798790736458, 4, 1, 23, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, NULL, -2016228445111238168, 194400000, 0, 1798704336458, 1798704332394, 1798704336458, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (80, 'http://127.0.97.2:18740/fair/wares', 'page', 2, 'new', NULL, 1, NULL, 2, 1, 78, 0, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (79, 'http://127.0.97.4:18740/bowl-copy', 'page', 7, 'done', NULL, NULL, 1798790752717, 0, 0, NULL, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 9030519606810576062, -2016228445111238168, 86400000, 0, 1798704352717, NULL, 1798704352717, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (82, 'http://127.0.97.3:18740/fair-terms', 'context', 3, 'new', NULL, 0, NULL, 1, 1, 78, 1, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (81, 'http://127.0.97.3:18740/events', 'page', 3, 'new', NULL, 0, NULL, 1, 1, 78, 1, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, NULL, 0, NULL, 0);
INSERT INTO urls VALUES (78, 'http://127.0.97.2:18740/fair', 'page', 2, 'done', NULL, NULL, 1798790752710, 0, 0, NULL, 0, 0, 0, 1, 0, 0, NULL, NULL, 200, NULL, NULL, 1004994623147228928, -5305951897497858565, 86400000, 0, 1798704352710, NULL, 1798704352710, 0, 2, NULL, 0, 0, 0);
INSERT INTO urls VALUES (83, 'http://127.0.97.4:18740/bowl', 'page', 7, 'new', NULL, 1, NULL, 1, 1, 79, 0, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, NULL, 0, NULL, 0);
INSERT INTO word_index VALUES (1099511627779, '''wasserkessel''');
INSERT INTO word_index VALUES (2199023255554, '''kettle'' ''lid''');
INSERT INTO word_index VALUES (2199023255565, '''chips'' ''fish''');
INSERT INTO word_index VALUES (2199023255581, '''chips'' ''fish''');
INSERT INTO word_index VALUES (36283883716612, '''red''');
INSERT INTO word_index VALUES (36283883716613, '''blue''');
INSERT INTO word_index VALUES (36283883716614, '''green''');
INSERT INTO word_index VALUES (36283883716619, '''gbp''');
INSERT INTO word_index VALUES (36283883716625, '''fill''');
INSERT INTO word_index VALUES (36283883716629, '''boil''');
INSERT INTO word_index VALUES (36283883716633, '''pour''');
INSERT INTO word_index VALUES (37383395344415, '''2'' ''potatoes''');
INSERT INTO word_index VALUES (37383395344416, '''1'' ''cod''');
INSERT INTO word_index VALUES (38482906972193, '''1'' ''2'' ''salt'' ''tsp''');
INSERT INTO word_index VALUES (2199023255589, '''a'' ''pot''');
INSERT INTO word_index VALUES (1099511627814, '''lee''');
INSERT INTO word_index VALUES (1099511627815, '''ada''');
INSERT INTO word_index VALUES (1099511627816, '''kimmy''');
INSERT INTO word_index VALUES (3298534883370, '''kim'' ''nunez'' ''o''');
INSERT INTO word_index VALUES (2199023255601, '''1'' ''item''');
INSERT INTO word_index VALUES (1099511627843, '''mug''');
INSERT INTO word_index VALUES (1099511627853, '''jug''');
INSERT INTO word_index VALUES (2199023255604, '''cup'' ''item''');
INSERT INTO word_index VALUES (2199023255607, '''2'' ''item''');
INSERT INTO word_index VALUES (2199023255609, '''item'' ''plate''');
INSERT INTO word_index VALUES (2199023255611, '''fork'' ''item''');
INSERT INTO word_index VALUES (2199023255613, '''3'' ''item''');
INSERT INTO word_index VALUES (2199023255615, '''item'' ''spoon''');
INSERT INTO word_index VALUES (2199023255617, '''4'' ''item''');
INSERT INTO word_index VALUES (2199023255625, '''5'' ''item''');
INSERT INTO word_index VALUES (2199023255627, '''6'' ''item''');
INSERT INTO word_index VALUES (2199023255631, '''7'' ''item''');
INSERT INTO word_index VALUES (2199023255633, '''8'' ''item''');
INSERT INTO word_index VALUES (2199023255635, '''9'' ''item''');
INSERT INTO word_index VALUES (2199023255637, '''10'' ''item''');
INSERT INTO word_index VALUES (2199023255639, '''11'' ''item''');
INSERT INTO word_index VALUES (2199023255641, '''12'' ''item''');
INSERT INTO word_index VALUES (2199023255643, '''13'' ''item''');
INSERT INTO word_index VALUES (2199023255645, '''14'' ''item''');
INSERT INTO word_index VALUES (2199023255647, '''15'' ''item''');
INSERT INTO word_index VALUES (2199023255649, '''16'' ''item''');
INSERT INTO word_index VALUES (2199023255651, '''17'' ''item''');
INSERT INTO word_index VALUES (2199023255653, '''18'' ''item''');
INSERT INTO word_index VALUES (2199023255655, '''19'' ''item''');
INSERT INTO word_index VALUES (2199023255657, '''20'' ''item''');
INSERT INTO word_index VALUES (2199023255659, '''21'' ''item''');
INSERT INTO word_index VALUES (2199023255661, '''22'' ''item''');
INSERT INTO word_index VALUES (2199023255663, '''23'' ''item''');
INSERT INTO word_index VALUES (36283883716679, '''gbp''');
INSERT INTO word_index VALUES (2199023255665, '''24'' ''item''');
INSERT INTO word_index VALUES (1099511627892, '''vase''');
INSERT INTO word_index VALUES (1099511627894, '''vase''');
INSERT INTO word_index VALUES (1099511627896, '''urn''');
INSERT INTO word_index VALUES (1099511627898, '''pitcher''');
INSERT INTO workers VALUES ('crawler:17109:e43bd3', 1798704352364, 1798704367769, 2);
INSERT INTO yields VALUES (1, 5, 0, 0, 3);
INSERT INTO yields VALUES (8, 23, 0, 0, 1);
INSERT INTO yields VALUES (2, 6, 0, 0, 0);
INSERT INTO yields VALUES (7, 26, 0, 0, 0);
SELECT pg_catalog.setval('claims_id_seq', 122, true);
SELECT pg_catalog.setval('hosts_id_seq', 8, true);
SELECT pg_catalog.setval('outbox_id_seq', 3, true);
SELECT pg_catalog.setval('predicates_id_seq', 59, true);
SELECT pg_catalog.setval('terms_id_seq', 192, true);
SELECT pg_catalog.setval('urls_id_seq', 83, true);
ALTER TABLE ONLY claim_args
    ADD CONSTRAINT claim_args_pkey PRIMARY KEY (claim, place);
ALTER TABLE ONLY claims
    ADD CONSTRAINT claims_pkey PRIMARY KEY (id);
ALTER TABLE ONLY definitions
    ADD CONSTRAINT definitions_pkey PRIMARY KEY (sort, name, source);
ALTER TABLE ONLY gists
    ADD CONSTRAINT gists_pkey PRIMARY KEY (source);
ALTER TABLE ONLY hosts
    ADD CONSTRAINT hosts_name_key UNIQUE (name);
ALTER TABLE ONLY hosts
    ADD CONSTRAINT hosts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY kept
    ADD CONSTRAINT kept_pkey PRIMARY KEY (source);
ALTER TABLE ONLY list_properties
    ADD CONSTRAINT list_properties_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY losses
    ADD CONSTRAINT losses_pkey PRIMARY KEY (source);
ALTER TABLE ONLY marks
    ADD CONSTRAINT marks_pkey PRIMARY KEY (host, digest);
ALTER TABLE ONLY meta
    ADD CONSTRAINT meta_pkey PRIMARY KEY (name);
ALTER TABLE ONLY outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (id);
ALTER TABLE ONLY past_places
    ADD CONSTRAINT past_places_pkey PRIMARY KEY (claim, until);
ALTER TABLE ONLY predicates
    ADD CONSTRAINT predicates_digest_key UNIQUE (digest);
ALTER TABLE ONLY predicates
    ADD CONSTRAINT predicates_pkey PRIMARY KEY (id);
ALTER TABLE ONLY requests
    ADD CONSTRAINT requests_pkey PRIMARY KEY (url, sort, name, address);
ALTER TABLE ONLY robots
    ADD CONSTRAINT robots_pkey PRIMARY KEY (url);
ALTER TABLE ONLY seeds
    ADD CONSTRAINT seeds_pkey PRIMARY KEY (url);
ALTER TABLE ONLY shapes
    ADD CONSTRAINT shapes_pkey PRIMARY KEY (host, shape);
ALTER TABLE ONLY standing_answers
    ADD CONSTRAINT standing_answers_pkey PRIMARY KEY (query, digest);
ALTER TABLE ONLY terms
    ADD CONSTRAINT terms_digest_key UNIQUE (digest);
ALTER TABLE ONLY terms
    ADD CONSTRAINT terms_pkey PRIMARY KEY (id);
ALTER TABLE ONLY urls
    ADD CONSTRAINT urls_pkey PRIMARY KEY (id);
ALTER TABLE ONLY urls
    ADD CONSTRAINT urls_url_role_key UNIQUE (url, role);
ALTER TABLE ONLY word_index
    ADD CONSTRAINT word_index_pkey PRIMARY KEY (rowid);
ALTER TABLE ONLY workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (name);
ALTER TABLE ONLY yields
    ADD CONSTRAINT yields_pkey PRIMARY KEY (host);
CREATE INDEX claim_args_by_term ON claim_args USING btree (term);
CREATE INDEX claims_as_written ON claims USING btree (predicate, written) WHERE (written IS NOT NULL);
CREATE INDEX claims_backward ON claims USING btree (predicate, arg2) WHERE (arg2 IS NOT NULL);
CREATE INDEX claims_by_source ON claims USING btree (source);
CREATE INDEX claims_by_withdrawal ON claims USING btree (withdrawn) WHERE (withdrawn IS NOT NULL);
CREATE INDEX claims_forward ON claims USING btree (predicate, arg1, arg2, withdrawn);
CREATE INDEX definitions_by_source ON definitions USING btree (source);
CREATE INDEX delegations_by_source ON delegations USING btree (source);
CREATE INDEX gists_by_canonical ON gists USING btree (canonical) WHERE (canonical IS NOT NULL);
CREATE INDEX gists_by_same_as ON gists USING btree (same_as) WHERE (same_as IS NOT NULL);
CREATE INDEX gists_waiting ON gists USING btree (source) WHERE (status = 'waiting'::text);
CREATE INDEX guests_by_source ON guests USING btree (source, claimant);
CREATE INDEX hosts_by_due ON hosts USING btree (due) WHERE (due IS NOT NULL);
CREATE INDEX hosts_by_owner ON hosts USING btree (owner) WHERE (owner IS NOT NULL);
CREATE INDEX losses_recent ON losses USING btree (host) WHERE (spared IS NOT NULL);
CREATE INDEX needs_by_name ON needs USING btree (sort, name, digest);
CREATE INDEX needs_by_source ON needs USING btree (source);
CREATE INDEX problems_by_source ON problems USING btree (source);
CREATE INDEX requests_by_name ON requests USING btree (sort, name);
CREATE INDEX requests_unserved ON requests USING btree (url) WHERE (served = 0);
CREATE INDEX robots_by_host ON robots USING btree (host);
CREATE INDEX terms_by_value ON terms USING btree (value) WHERE (value IS NOT NULL);
CREATE INDEX urls_by_change ON urls USING btree (changed) WHERE (changed IS NOT NULL);
CREATE INDEX urls_by_due ON urls USING btree (due) WHERE ((lane IS NULL) AND (due IS NOT NULL));
CREATE INDEX urls_by_extractor ON urls USING btree (extractor) WHERE (extractor IS NOT NULL);
CREATE INDEX urls_by_target ON urls USING btree (target) WHERE (target IS NOT NULL);
CREATE INDEX urls_queued ON urls USING btree (host, lane, ((cost + penalty)), id) WHERE (lane IS NOT NULL);
CREATE INDEX word_index_by_word ON word_index USING gin (words);
