"""The words of changelog headings in other languages."""

import re
from functools import cache

# Languages with blanks between their words: German, French, Spanish, Portuguese, Italian, Dutch, Swedish, Danish,
# Norwegian, Polish, Czech, Turkish, Indonesian, Russian and Ukrainian.
_SPACED = {
    "added": """hinzugefügt, neu, neuerungen, neue funktionen, ajouté, ajouts, nouveautés, añadido, agregado, novedades,
        adicionado, novidades, aggiunto, aggiunte, toegevoegd, tillagt, tilføjet, lagt til, dodane, dodano, přidáno,
        eklendi, eklenenler, ditambahkan, добавлено, новое, додано""",
    "changed": """geändert, modifié, changé, cambiado, modificado, alterado, modificato, gewijzigd, ändrat, ændret,
        endret, zmienione, zmieniono, změněno, değişti, değiştirildi, diubah, изменено, змінено""",
    "changes": "änderungen, changements, modifications, cambios, alterações, mudanças, modifiche, изменения, зміни",
    "breaking": "inkompatible, incompatibles, incompatíveis, incompatibili, несовместимые, ломающие, несумісні",
    "removed": """entfernt, supprimé, retiré, suppressions, eliminado, removido, rimosso, verwijderd, borttaget,
        fjernet, usunięte, usunięto, odstraněno, kaldırıldı, dihapus, удалено, видалено""",
    "deprecated": """veraltet, abgekündigt, obsolète, obsolètes, déprécié, dépréciations, obsoleto, obsoletos,
        deprecado, descontinuado, depreciado, deprecato, verouderd, föråldrat, utfasat, forældet, utdatert,
        przestarzałe, zdeprecjonowane, zastaralé, kullanımdan kaldırıldı, usang, устарело, устаревшее, застаріло""",
    "fixed": """behoben, korrigiert, fehlerbehebungen, corrigé, corrections, arreglado, corregido, correcciones,
        corrigido, correções, corretto, correzioni, opgelost, åtgärdat, rettet, naprawione, poprawione, opraveno,
        düzeltildi, diperbaiki, исправлено, исправления, виправлено""",
    "security": """sicherheit, sécurité, seguridad, segurança, sicurezza, beveiliging, säkerhet, sikkerhed, sikkerhet,
        bezpieczeństwo, bezpečnost, güvenlik, keamanan, безопасность, безпека""",
    "unreleased": """unveröffentlicht, non publié, sin publicar, no publicado, não publicado, não lançado,
        non rilasciato, niewydane, не выпущено, неопубликовано, не випущено""",
    "and": "und, и",
}
# Japanese, Chinese and Korean.
_UNSPACED = {
    "added": "追加, 新機能, 新增, 新功能, 新特性, 添加, 추가됨, 추가",
    "changed": "変更, 变更, 變更, 更改, 修改, 변경됨, 변경",
    "breaking": "破壊的, 破坏性, 破壞性, 不兼容, 非互換",
    "removed": "削除, 移除, 删除, 刪除, 제거됨, 제거, 삭제",
    "deprecated": "非推奨, 廃止予定, 已弃用, 弃用, 废弃, 棄用, 廢棄, 지원 중단, 사용 중단",
    "fixed": "バグ修正, 不具合修正, 修正, 问题修复, 修复, 修復, 버그 수정, 수정됨, 수정",
    "security": "セキュリティ, 安全性, 安全, 보안",
    "unreleased": "未リリース, 未发布, 未發布, 未發佈, 미출시",
}


def in_english(heading: str) -> str:
    """The heading, which must be in lower case, with each word that is known here put into English."""
    pattern, meanings = _dictionary()
    return pattern.sub(lambda phrase: f" {meanings[phrase[0]]} ", heading)


@cache
def _dictionary() -> tuple[re.Pattern[str], dict[str, str]]:
    spaced, unspaced = _meanings(_SPACED), _meanings(_UNSPACED)
    pattern = rf"\b(?:{_longest_first(spaced)})\b|{_longest_first(unspaced)}"
    return re.compile(pattern), spaced | unspaced


def _meanings(table: dict[str, str]) -> dict[str, str]:
    return {phrase.strip(): english for english, phrases in table.items() for phrase in phrases.split(",")}


def _longest_first(phrases: dict[str, str]) -> str:
    return "|".join(sorted(phrases, key=len, reverse=True))
