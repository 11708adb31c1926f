#ifndef DRAWING_H
#define DRAWING_H

#include <aspen/aspen.h>

/* Matrices are column after column, and the scene has y up. */

/* Needs a current context of OpenGL 3.3. */
void start_drawing(void);

/* Forgets the buffers and textures of the figure before. */
void take_figure(aspen_stream* stream, const aspen_figure* figure);

/* Clears the picture to a sky and a ground, for a level camera. */
void start_picture(int width, int height, const float view_projection[16]);

/* Gives the number of triangles. A level's buffers are uploaded when it is first drawn. */
uint32_t draw_tree(aspen_stream* stream, uint32_t level, const float placement[16], const float* matrices);

#endif
