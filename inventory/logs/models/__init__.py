from inventory.logs.models.samples import LogSettings, MeterBreak, SampleBlock

__all__ = ["LogSettings", "MeterBreak", "SampleBlock"]
