from pmcore.reading.components.find import find_components


def test_three_texts_are_enough():
    texts = ["Replaced drive belt", "DRIVE BLT worn", "call back"]
    assert find_components(texts) == ["Drive belt", "Drive belt", None]
