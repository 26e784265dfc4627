"""Chinese or Korean? Their code pages share most of their bytes, so a few words fit both.

Read by the wrong page, they turn into characters that the language seldom uses.
"""

import re

# Everyday characters, and those of measurements, places and names. Only the first half of the
# Chinese page overlaps with Korean syllables, so the list ends in the middle of the alphabet.
_HANZI = frozenset(
    "阿埃癌爱安氨按案奥澳八巴把白百班斑般板版半办邦包胞薄保报北贝倍备被本苯比笔必闭边编变便标表别"
    "宾冰丙并病波播伯博不布步部材才财采菜参餐残藏操草侧册测层查茶差产场常长厂超朝车陈称城成程承"
    "吃持池尺冲虫抽初出除储处川传船创春纯磁次从粗促醋村存错达答打大代带待单胆氮但淡蛋当档导岛到稻"
    "道德得的灯等低滴迪底地第点典电店调丁顶定订东冬动冻斗豆都毒独读杜度端短段断对队吨多额俄儿尔"
    "耳二发法番反返范饭方房防访放非肥肺废费分份粉丰风峰锋否夫服福浮符辅府副复父负富付妇附该改概钙"
    "干甘肝感刚钢港高告哥格隔个各给根更耕工功供公共构购估古骨谷股故固关官观管灌光广规归贵国果过"
    "哈海害含韩汉杭航好耗号河何合和核荷黑很恒衡红后厚候胡湖糊户护花华化划话怀坏环还换患黄灰回会"
    "汇婚混活火或货获基机积肌鸡绩激吉极集及急疾即级几技季剂济计记际纪家加甲钾假价架监间检简碱减"
    "见件健建将江奖降交胶焦角教较接阶节结解界介金津今进近浸京晶精经井景静境径净究九酒旧就居局菌"
    "举据具距卷决绝均军卡开看康抗考科颗可克客课空孔控口库块快宽矿况昆扩拉来兰蓝劳老乐雷类冷离理李"
    "里利例力历立粒联连链脸练粮两量亮良疗辽料列裂林磷临零龄领令刘流硫留六龙楼露卢鲁路录陆旅率绿"
    "氯滤铝卵轮论罗螺落洛麻马码买麦卖脉满慢毛贸么没梅酶煤每美门们蒙孟米密棉免面苗描秒民敏名明命"
    "模膜摩磨末莫墨母亩木目姆拿那纳钠奶耐南男难脑内能尼泥你逆年念鸟尿宁凝牛农浓女暖诺欧偶排牌派"
    "盘判胖培配喷盆批皮片偏频品平评瓶坡破普浦期七其奇齐起企器气汽铅千签前钱浅强桥切且亲侵青轻氢清"
    "情请秋球求区曲取去趋全权泉缺确群然燃染壤热人任认日容溶融肉如乳入软瑞润弱萨塞赛三散"
    "旱苹梨柑橘葡菊槐桦栎柳枫荒漠涝潮淀肠喉鼻唇颈咳痢钡镁锰镉铬汞碘氟鸽鹅鲤鲫鹿猫狗蜂蚕雌"
)
_SYLLABLES = frozenset(
    "가각간갈감갑값강같개객거건걸검것게격견결겸경계고곡곤골공과관광괴교구국군굴권귀규균그극근글금급"
    "기긴길김깊나낙난날남납낮내냉너넓네녀년념노녹논농높뇌누눈뉴느는늘능니님다단달담답당대더던데도독"
    "돈동되된될두드득든들등디따때또라락란람랑래랜략량러런럼레려력련렬령례로록론롤료루류룹률르른를름"
    "리린림립링마막만많말망맞매맥머먹메며면명몇모목몸못무문물미민밀및바박반받발밝방배백버번벌범법베"
    "벽변별병보복본볼봄봉부북분불브블비빈빛사산살삼상새색생서석선설섬섭성세센션소속손솔송수숙순술스"
    "슬습승시식신실심십아악안않알암압앙애액야약양어억언얼엄업없었에엔여역연열염엽영예오옥온올와완왕"
    "외요용우욱운울움웅원월위유육윤율으은을음읍응의이익인일임입있잎자작잔잘잠잡장재저적전절점접정제"
    "젝조족존종좋좌주죽준줄중즈즉증지직진질집징차착찬찰참창채책처척천철첨첫청체초촉촌총최추축춘출충"
    "취측층치친칠침카칼캐커컴케코콜크큰클키킬타탁탄탈태택터털테템토톤통퇴투트특티틴팀파판패퍼페편평"
    "폐포폭폴표푸품풍프플피필하학한할함합항해핵했행향허험혁현혈협형혜호혼홍화확환활황회획효후휴흑흡희히"
)
_PAIRS = re.compile(rb"(?:[\x00-\x7f]|[\xa1-\xfe]{2})*+")
_RUN = re.compile(
    rb"(?:[\xa1-\xfe]{2}){2}|(?<![A-Za-z\xa1-\xfe])[\xa1-\xfe]{2}(?![A-Za-z\xa1-\xfe])"
)
# The greatest first byte of a Korean syllable, and of the commoner half of the Chinese characters.
_LAST_KOREAN, _LAST_CHINESE = 0xC8, 0xD7
_ENOUGH = 0.7


def chinese_or_korean(sample: bytes) -> str | None:
    """The code page, if the text is made of one language's common characters."""
    if not _PAIRS.fullmatch(sample) or not _RUN.search(sample):
        return None
    pairs = {pair for pair in re.findall(rb"[\xa1-\xfe]{2}", sample) if pair[0] > 0xA3}
    if len(pairs) < 2:
        return None
    hanzi = sum(pair.decode("gb18030", "replace") in _HANZI for pair in pairs)
    later = sum(_LAST_KOREAN < pair[0] <= _LAST_CHINESE for pair in pairs)
    korean = sum(pair.decode("cp949", "replace") in _SYLLABLES for pair in pairs)
    # Cyrillic and Greek capitals give such pairs too, so the later characters alone prove nothing.
    chinese = hanzi + later if hanzi >= later / 2 else 0
    if max(chinese, korean) < _ENOUGH * len(pairs) or chinese == korean:
        return None
    return "gb18030" if chinese > korean else "cp949"
