"""The layers that the networks share. Images are (batch, channels, time, frequency)."""

import torch
from torch import nn


def block(
    inputs: int, outputs: int, kernel: tuple[int, int] = (3, 3), stride: tuple[int, int] = (1, 1), *, dilation: int = 1
) -> nn.Module:
    """`dilation` is along the kernel's first side that is longer than 1."""
    apart = (dilation, 1) if kernel[0] > 1 else (1, dilation)
    padding = (apart[0] * (kernel[0] // 2), apart[1] * (kernel[1] // 2))
    return _Block(
        nn.Conv2d(inputs, outputs, kernel, stride, padding, apart, bias=False),
        nn.BatchNorm2d(outputs),
        nn.ReLU(inplace=True),
    )


class _Block(nn.Sequential):
    pass


def fold_batch_norms(network: nn.Module) -> None:
    """Merges each block's normalisation into its convolution. The network can then no longer be trained."""
    for layers in [module for module in network.modules() if isinstance(module, _Block)]:
        convolution, norm, _ = layers
        assert isinstance(convolution, nn.Conv2d) and isinstance(norm, nn.BatchNorm2d)
        layers[0], layers[1] = nn.utils.fuse_conv_bn_eval(convolution, norm), nn.Identity()


def as_image(sequence: torch.Tensor) -> torch.Tensor:
    """(batch, time, channels) as an image one pixel high, with channels last in memory: the CPU's fastest layout."""
    return sequence[:, None].permute(0, 3, 1, 2)


def as_sequence(image: torch.Tensor) -> torch.Tensor:
    """All that an image holds at each moment, (batch, time, frequency * channels)."""
    return image.permute(0, 2, 3, 1).flatten(2)


class Context(nn.Module):
    """Looks along time, both ways: near by convolutions, and far by a BiLSTM."""

    def __init__(
        self,
        width: int,
        dilations: tuple[int, ...],
        *,
        dropout: float = 0.0,
        join: nn.Module | None = None,
        kernel: tuple[int, int] = (1, 3),
    ) -> None:
        """`join` brings the input to `width` channels. Time runs along the long side of `kernel`."""
        super().__init__()
        self.join = join or nn.Identity()
        self.near = nn.ModuleList(block(width, width, kernel, dilation=dilation) for dilation in dilations)
        self.far = nn.LSTM(width, width // 2, batch_first=True, bidirectional=True)
        self.dropout = nn.Dropout(dropout)

    def forward(self, hidden: torch.Tensor) -> torch.Tensor:
        """From an image one pixel across, such as `as_image` gives, to (batch, time, 2 * width)."""
        hidden = self.join(hidden)
        for layer in self.near:
            hidden = hidden + layer(self.dropout(hidden))
        hidden = hidden.flatten(2).transpose(1, 2).contiguous()
        return self.dropout(torch.cat([hidden, self.far(hidden)[0]], 2))
